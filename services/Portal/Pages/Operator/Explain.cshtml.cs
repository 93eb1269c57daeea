using Microsoft.AspNetCore.Authorization;
using Microsoft.AspNetCore.Mvc;

namespace Mpi.Portal.Pages;

/// <summary>Traces an index's monthly return to its mandates, portfolios and source lines.</summary>
[Authorize(Policies.Staff)]
internal sealed class ExplainPage(ReadModelQueries readModels, Explanations explanations) : PortalPage
{
    private const string DraftOption = "draft";

    public List<Release> Releases { get; private set; } = [];

    /// <summary>The choices of what to explain: each release, newest first, and then the draft.</summary>
    public IEnumerable<(string, string)> SourceOptions =>
        Enumerable
            .Reverse(Releases)
            .Select(release => ($"{release.Id}", $"{release.Id}"))
            .Append((DraftOption, "The draft"));

    public Explanation? Explanation { get; private set; }

    /// <summary>The one mandate whose rows are shown, since a month can have tens of thousands of rows.</summary>
    public ExplainedMandate? SelectedMandate =>
        Explanation?.Mandates.Find(mandate =>
            mandate.Manager == RequestValue("manager") && Names.Match(mandate.Mandate.Name, RequestValue("name"))
        );

    public string LinkTo(ExplainedMandate mandate) =>
        Links.To(
            "/operator/explain",
            ("currency", Explanation!.Currency),
            ("category", Explanation.Category),
            ("month", Explanation.Month),
            ("in", RequestValue("in")),
            ("manager", mandate.Manager),
            ("name", mandate.Mandate.Name)
        ) + "#rows";

    public async Task<IActionResult> OnGetAsync()
    {
        Releases = await readModels.ReleasesAsync(RequestAborted);
        if (RequestValue("month") is not { } text)
            return Page();
        if (Month.Read(text.Trim()) is not { } month)
            return PageWithErrors($"Give {Month.Example}.");

        var result = await explanations.ExplainAsync(
            Caller,
            RequestEnum<Currency>("currency") ?? default,
            RequestEnum<RiskCategory>("category") ?? default,
            month,
            RequestValue("in") == DraftOption ? null : new ReleaseChoice(ParseRequestValue<ReleaseId>("in")),
            RequestAborted
        );
        Explanation = result.Value;
        return result.Refusal is { } refusal ? PageWithErrors(refusal) : Page();
    }
}

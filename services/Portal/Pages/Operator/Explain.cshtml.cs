using Microsoft.AspNetCore.Authorization;
using Microsoft.AspNetCore.Mvc;

namespace Mpi.Portal.Pages;

[Authorize(Policies.Staff)]
internal sealed class ExplainPage(ReadModelQueries records, Explanations explanations) : PortalPage
{
    private const string Draft = "draft";

    public List<Release> Releases { get; private set; } = [];

    public IEnumerable<(string, string)> Bases =>
        Enumerable.Reverse(Releases).Select(release => ($"{release.Id}", $"{release.Id}")).Append((Draft, "The draft"));

    public Explanation? Explanation { get; private set; }

    /// <summary>The mandate whose rows are shown. A month can have tens of thousands in all.</summary>
    public ExplainedMandate? Opened =>
        Explanation?.Mandates.Find(one =>
            one.Manager == Given("manager") && Names.Match(one.Mandate.Name, Given("name"))
        );

    public string LinkTo(ExplainedMandate one) =>
        Links.To(
            "/operator/explain",
            ("currency", Explanation!.Currency),
            ("category", Explanation.Category),
            ("month", Explanation.Month),
            ("in", Given("in")),
            ("manager", one.Manager),
            ("name", one.Mandate.Name)
        ) + "#rows";

    public async Task<IActionResult> OnGetAsync()
    {
        Releases = await records.ReleasesAsync(Aborted);
        if (Given("month") is not { } text)
            return Page();
        if (Month.Read(text.Trim()) is not { } month)
            return Refuse($"Give {Month.Example}.");

        var answer = await explanations.ExplainAsync(
            Caller,
            Word<Currency>("currency") ?? default,
            Word<RiskCategory>("category") ?? default,
            month,
            Given("in") == Draft ? null : new ReleaseChoice(Read<ReleaseId>("in")),
            Aborted
        );
        Explanation = answer.Value;
        return answer.Refusal is { } refusal ? Refuse(refusal) : Page();
    }
}

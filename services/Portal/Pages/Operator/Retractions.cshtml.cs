using Microsoft.AspNetCore.Mvc;
using Mpi.History;
using Mpi.Storage;

namespace Mpi.Portal.Pages;

/// <summary>Lists the retractions, and lets an operator retract a manager's rows.</summary>
internal sealed class RetractionsPage(ReadModelQueries readModels, BlobStore blobs) : StaffPage
{
    private const string DecisionName = "retract";

    private List<MandateKey> mandates = [];

    public List<(string, string)> ManagerOptions { get; private set; } = [];

    /// <summary>The chosen manager, or null if the page shows all of them.</summary>
    public ManagerRegister? Manager { get; private set; }

    /// <summary>The entries that retracted rows, newest first.</summary>
    public List<JournalEntry> Retractions { get; private set; } = [];

    public DecisionForm Form()
    {
        List<(string, string)> mandateOptions = [("", "Any"), .. mandates.Select(key => ($"{key}", $"{key}"))];
        var sourceOptions = SelectOptions.For<Source>(source =>
            source == Source.Reported ? "Reported returns" : $"{source}"
        );
        return new DecisionForm(
            DecisionName,
            "Retract the rows",
            FormField.Hidden("manager", Manager!.Code),
            new FormField("source", "Kind of rows", Choices: sourceOptions),
            new FormField("mandate", "Mandate", RequestValue("mandate"), mandateOptions) { Wide = true },
            new FormField("reference", "Portfolio reference, if any") { Optional = true, Wide = true },
            new FormField("from", "First month"),
            new FormField("to", "Last month") { Optional = true },
            FormField.Reason
        );
    }

    protected override JournalPayload ReadPayload()
    {
        if (RequestValue("decision") != DecisionName)
            return base.ReadPayload();

        var first = ParseRequestValue<Month>("from")
            ?? throw new BadHttpRequestException("Give the first month, such as 2025-06.");
        return new RowsRetracted(
            first,
            ParseRequestValue<Month>("to") ?? first,
            RequestValue("reference")?.Trim(),
            ReadChosenMandate(),
            RequestEnum<Source>("source")
        );
    }

    protected override async Task<IActionResult?> LoadAsync()
    {
        var journal = await readModels.JournalAsync(RequestAborted);
        var registers = journal
            .Where(record => record.Entry.Input is ManagerRegistered)
            .Select(record => new ManagerRegister().After(record.Entry))
            .OrderBy(register => register.Name, Names.Comparer)
            .ToList();
        ManagerOptions = [("", "All"), .. registers.Select(register => (register.Code, register.Name))];

        if (RequestValue("manager") is { } name)
        {
            Manager = registers.Find(register => register.HasCodeOrName(name));
            if (Manager is null)
                return NotFoundPage("There is no such manager.");

            journal = journal.FindAll(record => record.Entry.Manager == Manager.Code);
            if (journal.FindLast(record => record.Contribution is not null)?.Contribution is { } results)
                mandates = MandatesIn(blobs.Load(results.Reports.Sources));
        }

        Retractions =
        [
            .. journal.Select(record => record.Entry).Where(entry => entry.Input is RowsRetracted).Reverse(),
        ];
        return null;
    }

    /// <summary>Every mandate that has returns, valuations or holdings, whether or not it is in an index.</summary>
    private List<MandateKey> MandatesIn(SourceHistories sources)
    {
        var takenOn = sources.Reported.TakeOns.Concat(sources.Valuations.TakeOns).Select(takeOn => takeOn.Mandate);
        var models = sources.Holdings is { } holdings ? blobs.Load(holdings).Models : [];
        return [.. takenOn.Union(models.Select(model => model.Mandate)).Order()];
    }

    private MandateKey? ReadChosenMandate() =>
        RequestValue("mandate") is { } chosen
            ? mandates.Find(key => Names.Match($"{key}", chosen))
                ?? throw new BadHttpRequestException("Choose one of the manager's mandates.")
            : null;
}

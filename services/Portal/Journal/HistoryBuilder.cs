using Mpi.History;
using Mpi.Performance;
using Mpi.Storage;

namespace Mpi.Portal;

/// <summary>Builds a readable timeline from journal entries and releases, oldest first.</summary>
internal sealed class HistoryBuilder(List<EntryRecord> entries, List<Release> releases, BlobStore blobs)
{
    private const int MaxMonthsListed = 6;

    /// <summary>The manager's register. It has a meaning only if the entries all belong to one manager.</summary>
    private ManagerRegister Register =>
        field ??= entries.Aggregate(new ManagerRegister(), (register, record) => register.After(record.Entry));

    /// <summary>One item for each entry and each release.</summary>
    public List<HistoryItem> ForAll()
    {
        var entryItems = entries.Select(record =>
            ItemFor(record, record.Entry.Input.Describe() + DescribeOutcome(record))
        );
        var releaseItems = releases.Select(release =>
        {
            var superseding = release.Supersedes is { } old ? $", superseding {old}" : "";
            return ItemFor(release, $"Published {release.Id}{superseding}");
        });
        return SortByTime(entryItems.Concat(releaseItems));
    }

    /// <summary>A submission's receipt, validations and decisions, and the first release that used it.</summary>
    public List<HistoryItem> ForSubmission(long number)
    {
        var items = new List<HistoryItem>();
        foreach (var record in entries)
        {
            var validation = record.Verdicts?.Find(validation => validation.Submission == number);
            if (record.Entry.Number == number || (record.Entry.Input as SubmissionDecision)?.Submission == number)
                items.Add(ItemFor(record, record.Entry.Input.Describe()));
            if (validation is null)
                continue;

            var revalidationPrefix =
                record.Entry.Number == number ? "" : $"Validated again after entry {record.Entry.Number}. ";
            items.Add(
                ItemFor(record, revalidationPrefix + DescribeValidation(validation)) with
                {
                    By = "validation",
                    Reason = null,
                }
            );
            if (record.Restates)
            {
                var restatement = ItemFor(record, "Changed published figures, and so led to a restatement draft");
                items.Add(restatement with { By = "publication", Reason = null });
            }
        }

        var accepted = entries.Find(record =>
            record.Verdicts?.Exists(validation =>
                validation.Submission == number && validation.Outcome == Outcome.Accepted
            ) == true
        );
        if (releases.Find(release => release.Cut >= accepted?.Entry.Number) is { } first)
            items.Add(ItemFor(first, $"Was first among the inputs of {first.Id}"));
        return SortByTime(items);
    }

    /// <summary>
    /// The history of the mandates that have or once had this name, in any currency. The entries must all belong to one
    /// manager.
    /// </summary>
    public List<HistoryItem> ForMandate(string name)
    {
        var items = new List<HistoryItem>();
        var previous = new Dictionary<MandateKey, MandateSnapshot>();
        foreach (var record in entries.Where(record => record.Contribution is not null))
        {
            var input = record.Entry.Input;
            var namedMandate = (input as MandateDecision)?.Mandate ?? (input as GradeAudited)?.Mandate;
            var appliesToAllMandates = input is GradeAudited { Mandate: null };
            if (
                (namedMandate is not null && HasHadName(namedMandate, name))
                || (appliesToAllMandates && previous.Count > 0)
            )
                items.Add(ItemFor(record, input.Describe()));

            var current = LoadMandates(record.Contribution!, name);
            foreach (var mandate in current.Keys.Union(previous.Keys))
            {
                var change = DescribeChange(previous.GetValueOrDefault(mandate), current.GetValueOrDefault(mandate));
                if (change != "")
                    items.Add(ItemFor(record, $"{input.Describe()}: {mandate} {change}"));
            }

            previous = current;
        }

        return SortByTime(items.Concat(IndexInclusions(name)));
    }

    private Dictionary<MandateKey, MandateSnapshot> LoadMandates(ManagerResults results, string name)
    {
        var returns = blobs.Load(results.Returns).Mandates;
        var risks = blobs.Load(results.Risk).Mandates;
        return returns
            .Zip(risks, (mandateReturns, risk) => new MandateSnapshot(mandateReturns, risk))
            .Where(snapshot => HasHadName(snapshot.Returns.Mandate, name))
            .DistinctBy(snapshot => Register.CurrentKey(snapshot.Returns.Mandate))
            .ToDictionary(snapshot => Register.CurrentKey(snapshot.Returns.Mandate));
    }

    private bool HasHadName(MandateKey mandate, string name) =>
        Register.KeysOf(Register.CurrentKey(mandate)).Any(key => Names.Match(key.Name, name));

    /// <summary>One item for each time that a release fixed the mandate's risk category.</summary>
    private IEnumerable<HistoryItem> IndexInclusions(string name) =>
        from release in releases
        from inclusion in blobs.Load(release.Admissions)
        where inclusion.Manager == entries[0].Entry.Manager && HasHadName(inclusion.Mandate, name)
        let period = inclusion.From is { } month ? $"from {month}" : "with all its history"
        select ItemFor(release, $"{release.Id} fixed {inclusion.Mandate} as {inclusion.Category}, {period}");

    /// <returns>An empty string if nothing changed.</returns>
    private static string DescribeChange(MandateSnapshot? previous, MandateSnapshot? current)
    {
        if (current is null)
            return "is gone";

        var oldMonths = (previous?.Returns.Months ?? []).ToDictionary(month => month.Month);
        var newMonths = current.Returns.Months.ToDictionary(month => month.Month);
        var changedMonths = newMonths.Keys.Where(month =>
            oldMonths.TryGetValue(month, out var old) && old.Return != newMonths[month].Return
        );
        string?[] changes =
        [
            previous is null ? $"was taken on in {current.Returns.TakeOn}" : null,
            DescribeMonths("gained", newMonths.Keys.Except(oldMonths.Keys)),
            DescribeMonths("lost", oldMonths.Keys.Except(newMonths.Keys)),
            DescribeMonths("changed in", changedMonths),
            current.Risk.Latest is { } risk && risk.Category != previous?.Risk.Latest?.Category
                ? $"measures {risk.Category} (volatility {risk.Volatility:0.00%}, drawdown {risk.Drawdown:0.00%})"
                : null,
        ];
        return string.Join("; ", changes.OfType<string>());
    }

    private static string? DescribeMonths(string verb, IEnumerable<Month> months) =>
        months.Order().ToList() switch
        {
            [] => null,
            { Count: <= MaxMonthsListed } few => $"{verb} {string.Join(", ", few)}",
            var many => $"{verb} {many.Count} months from {many[0]} to {many[^1]}",
        };

    /// <summary>The outcome of an entry, as text to append to its description.</summary>
    private static string DescribeOutcome(EntryRecord record) =>
        record switch
        {
            { Contribution: null } => ". In progress",
            { Entry.Input: FileSent, Verdicts: [var validation] } => $". {DescribeValidation(validation)}"
                + (record.Restates ? ". Restates published figures" : ""),
            { Restates: true } => ". Restates published figures",
            { Entry: { Input: RecalculationRequested or SubmissionVoided or UnitConfirmed, Manager: not null } } =>
                ". No change to published figures",
            _ => "",
        };

    private static string DescribeValidation(FileValidationResult validation) =>
        validation.Outcome switch
        {
            Outcome.Accepted => DescribeAcceptance(validation),
            Outcome.Refused => $"Refused (errors: {validation.Errors:N0})",
            Outcome.Unchanged => "The same as the file before",
            _ => "No longer counts",
        };

    private static string DescribeAcceptance(FileValidationResult validation)
    {
        var scope = validation.Quarter is null
            ? $"as {validation.Source.ToString().ToLowerInvariant()}"
            : $"for {validation.Quarter}";
        var late = validation.Late ? ", late" : "";
        return $"Accepted {scope}{late} (rows: {validation.Rows:N0}, warnings: {validation.Warnings:N0})";
    }

    private static HistoryItem ItemFor(EntryRecord record, string description) =>
        new(
            record.Entry.At,
            record.Entry.By,
            description,
            record.Entry.Number,
            record.Entry.Manager,
            record.Entry.Reason
        );

    private static HistoryItem ItemFor(Release release, string description) =>
        new(release.ApprovedAt, release.ApprovedBy, description, Reason: release.ApprovalNote);

    private static List<HistoryItem> SortByTime(IEnumerable<HistoryItem> items) => [.. items.OrderBy(item => item.At)];

    /// <summary>A mandate's returns and risk figures after one journal entry.</summary>
    private sealed record MandateSnapshot(MandateReturns Returns, MandateRisk Risk);
}

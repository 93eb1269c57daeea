using Mpi.History;
using Mpi.Performance;
using Mpi.Replay;
using Mpi.Storage;

namespace Mpi.Portal;

/// <summary>Tells what happened, in plain words and in order.</summary>
internal sealed class HistoryBuilder(List<EntryRecord> entries, List<Release> releases, BlobStore blobs)
{
    private const int MostMonthsNamed = 6;

    public List<HistoryItem> OfAll() =>
        InOrder(
            entries
                .Select(record => Of(record, record.Entry.Input.Describe() + Sequel(record)))
                .Concat(
                    releases.Select(release =>
                        Of(
                            release,
                            $"Published {release.Id}" + (release.Supersedes is { } old ? $", superseding {old}" : "")
                        )
                    )
                )
        );

    public List<HistoryItem> OfSubmission(long number)
    {
        var happenings = new List<HistoryItem>();
        foreach (var record in entries)
        {
            var verdict = record.Verdicts?.Find(verdict => verdict.Submission == number);
            if (record.Entry.Number == number || (record.Entry.Input as SubmissionDecision)?.Submission == number)
                happenings.Add(Of(record, record.Entry.Input.Describe()));
            if (verdict is null)
                continue;

            var again = record.Entry.Number == number ? "" : $"Validated again after entry {record.Entry.Number}. ";
            happenings.Add(Of(record, again + Words(verdict)) with { By = "validation", Reason = null });
            if (record.Restates)
                happenings.Add(
                    Of(record, "Changed published figures, and so led to a restatement draft") with
                    {
                        By = "publication",
                        Reason = null,
                    }
                );
        }

        var accepted = entries.Find(record =>
            record.Verdicts?.Exists(verdict => verdict.Submission == number && verdict.Outcome == Outcome.Accepted)
            == true
        );
        if (releases.Find(release => release.Cut >= accepted?.Entry.Number) is { } first)
            happenings.Add(Of(first, $"Was first among the inputs of {first.Id}"));
        return InOrder(happenings);
    }

    /// <summary>The mandates of that name, in any currency, of the one manager whose entries these are.</summary>
    public List<HistoryItem> OfMandate(string name)
    {
        var happenings = new List<HistoryItem>();
        var before = new Dictionary<MandateKey, (MandateReturns Returns, MandateRisk Risk)>();
        foreach (var record in entries.Where(record => record.Contribution is not null))
        {
            var input = record.Entry.Input;
            if (
                Names.Match(name, ((input as MandateDecision)?.Mandate ?? (input as GradeAudited)?.Mandate)?.Name)
                || (input is GradeAudited { Mandate: null } && before.Count > 0)
            )
            {
                happenings.Add(Of(record, input.Describe()));
            }

            var now = blobs
                .Load(record.Contribution!.Returns)
                .Mandates.Zip(blobs.Load(record.Contribution.Risk).Mandates)
                .Where(mandate => Names.Match(mandate.First.Mandate.Name, name))
                .ToDictionary(mandate => mandate.First.Mandate);
            happenings.AddRange(
                from mandate in now.Keys.Union(before.Keys)
                let change = Change(before.GetValueOrDefault(mandate), now.GetValueOrDefault(mandate))
                where change != ""
                select Of(record, $"{input.Describe()}: {mandate} {change}")
            );
            before = now;
        }

        return InOrder(
            happenings.Concat(
                from release in releases
                from admission in blobs.Load(release.Admissions)
                where admission.Manager == entries[0].Entry.Manager && Names.Match(admission.Mandate.Name, name)
                select Of(
                    release,
                    $"{release.Id} fixed {admission.Mandate} as {admission.Category}, "
                        + (admission.From is { } month ? $"from {month}" : "with all its history")
                )
            )
        );
    }

    private static string Change(
        (MandateReturns? Returns, MandateRisk? Risk) old,
        (MandateReturns? Returns, MandateRisk? Risk) now
    )
    {
        if (now.Returns is null)
            return "is gone";

        var (was, has) = (
            (old.Returns?.Months ?? []).ToDictionary(month => month.Month),
            now.Returns.Months.ToDictionary(month => month.Month)
        );
        string?[] changes =
        [
            old.Returns is null ? $"was taken on in {now.Returns.TakeOn}" : null,
            Months("gained", has.Keys.Except(was.Keys)),
            Months("lost", was.Keys.Except(has.Keys)),
            Months(
                "changed in",
                has.Keys.Where(month => was.TryGetValue(month, out var known) && known.Return != has[month].Return)
            ),
            now.Risk?.Latest is { } risk && risk.Category != old.Risk?.Latest?.Category
                ? $"measures {risk.Category} (volatility {risk.Volatility:0.00%}, drawdown {risk.Drawdown:0.00%})"
                : null,
        ];
        return string.Join("; ", changes.OfType<string>());
    }

    private static string? Months(string verb, IEnumerable<Month> months) =>
        months.Order().ToList() switch
        {
            [] => null,
            { Count: <= MostMonthsNamed } few => $"{verb} {string.Join(", ", few)}",
            var many => $"{verb} {many.Count} months from {many[0]} to {many[^1]}",
        };

    private static string Sequel(EntryRecord record) =>
        record switch
        {
            { Contribution: null } => ". In progress",
            { Entry.Input: FileSent, Verdicts: [var verdict] } => $". {Words(verdict)}"
                + (record.Restates ? ". Restates published figures" : ""),
            { Restates: true } => ". Restates published figures",
            { Entry: { Input: RecalculationRequested or SubmissionVoided or UnitConfirmed, Manager: not null } } =>
                ". No change to published figures",
            _ => "",
        };

    private static string Words(FileValidationResult verdict) =>
        verdict.Outcome switch
        {
            Outcome.Accepted =>
                $"Accepted {(verdict.Quarter is null ? $"as {verdict.Source.ToString().ToLowerInvariant()}" : $"for {verdict.Quarter}")}"
                    + $"{(verdict.Late ? ", late" : "")} (rows: {verdict.Rows:N0}, warnings: {verdict.Warnings:N0})",
            Outcome.Refused => $"Refused (errors: {verdict.Errors:N0})",
            Outcome.Unchanged => "The same as the file before",
            _ => "No longer counts",
        };

    private static HistoryItem Of(EntryRecord record, string what) =>
        new(record.Entry.At, record.Entry.By, what, record.Entry.Number, record.Entry.Manager, record.Entry.Reason);

    private static HistoryItem Of(Release release, string what) => new(release.ApprovedAt, release.ApprovedBy, what);

    private static List<HistoryItem> InOrder(IEnumerable<HistoryItem> happenings) =>
        [.. happenings.OrderBy(happening => happening.At)];
}

using Mpi.Composites.Domain;
using Mpi.History;
using Mpi.Performance;
using Mpi.Publication.Domain;
using Mpi.Storage;

namespace Mpi.Replay;

/// <summary>A release or a draft, as far as an explanation needs it.</summary>
internal sealed record ExplanationSource(
    string Name,
    long Cut,
    Stored<Figures> Figures,
    ImmutableList<Stored<ImmutableList<IndexInclusion>>> Admissions
);

/// <summary>Follows an index's month back to the lines that were sent, with the very functions that decided what counts.</summary>
/// <param name="entries">The journal up to the basis's cut.</param>
internal sealed class Explainer(ExplanationSource basis, List<EntryRecord> entries, BlobStore blobs)
{
    private readonly Dictionary<string, ManagerResults> managers = entries
        .Where(record => record.Entry.Manager is not null)
        .GroupBy(record => record.Entry.Manager!)
        .ToDictionary(records => records.Key, records => records.Last().Contribution!);

    private readonly Dictionary<long, FileSent> files = entries
        .Where(record => record.Entry.Input is FileSent)
        .ToDictionary(record => record.Entry.Number, record => (FileSent)record.Entry.Input);

    public Explanation Explain(Currency currency, RiskCategory category, Month month)
    {
        var schedule = entries
            .Where(record => record.Entry.Manager is null)
            .Aggregate(MethodologySchedule.Original, (known, record) => known.After(record.Entry.Input));
        var methodology = schedule.In(month.Quarter);
        var figure = blobs
            .Load(basis.Figures)
            .Indices.Single(index => index.Currency == currency && index.Category == category)
            .Months.FirstOrDefault(row => row.Month == month.LastDay);

        // A mandate that has been moved out of the index is shown too, as left out.
        var peers = IndexConstituent
            .All(managers, basis.Admissions.SelectMany(blobs.Load), blobs)
            .Where(peer =>
                peer.Mandate.Currency == currency
                && (
                    peer.CategoryIn(month.Quarter) == category
                    || (peer.Admission?.Category ?? peer.TakeOnCategory ?? category) == category
                )
            );
        var method =
            figure is null ? $"The month is withheld: fewer than {methodology.MinimumManagers} managers count in it."
            : methodology.AverageWithinManager
                ? "The return is the mean of the managers' means of their mandates that count."
            : "The return is the mean of the mandates that count.";
        return new Explanation(
            basis.Name,
            currency,
            category,
            month,
            $"{method} A mandate's return is the mean of its portfolios that count (methodology version "
                + $"{schedule.VersionIn(month.Quarter)}).",
            [.. peers.GroupBy(peer => peer.Manager).SelectMany(mandates => OfManager([.. mandates], category, month))],
            [.. Notes(month)],
            figure
        );
    }

    private IEnumerable<ExplainedMandate> OfManager(List<IndexConstituent> mandates, RiskCategory category, Month month)
    {
        var history = blobs.Load(managers[mandates[0].Manager].History);
        var counting = new PortfolioEligibility(history, blobs);
        var workings = WorkingsOf(mandates[0].Manager, month);
        var page = history.Page(month.Quarter, blobs);
        var counted = counting.Judge(page);
        var rows = page
            .Slots.Select(slot => (Row: page[slot], Counted: counted[slot]))
            .Where(row => row.Row.Month == month)
            .OrderBy(row => SummarySeries.Is(row.Row.Portfolio))
            .ToLookup(row => row.Row.Mandate);
        return from peer in mandates
            let value = peer.Returns.Months.FirstOrDefault(known => known.Month == month)?.Return
            let explained = rows[peer.Mandate]
                .Select(row => OfRow(row.Row, row.Counted, counting) with { Workings = workings(row.Row) })
            select new ExplainedMandate(
                peer.Manager,
                peer.Mandate,
                [.. explained],
                value,
                LeftOut(peer, category, month) ?? (value is null ? "It has no counted return for the month." : null)
            );
    }

    private Func<ReturnRow, ImmutableList<string>?> WorkingsOf(string manager, Month month)
    {
        var sources = blobs.Load(managers[manager].Reports.Sources);
        var register = entries
            .Where(record => record.Entry.Manager == manager)
            .Aggregate(new ManagerRegister(), (known, record) => known.After(record.Entry));
        var calculations = new[] { EngineRules.Current, EngineRules.Version1 }
            .Select(rules =>
                (
                    Exemptions: new FeeExemptions(sources, blobs, rules),
                    Months: sources
                        .Valuations.Months(month.Quarter, blobs, rules)
                        .Where(one => one.Month == month)
                        .ToLookup(one => one.Portfolio, Names.Comparer)
                )
            )
            .ToList();
        return row =>
            register.Composites.PolicyOf(row.Mandate.Name, month) is var policy
            && sources.Feeding(row.Mandate, month.Quarter, register) == Source.Valuations
                ? [.. Reproduce(row, policy).Workings()]
            : policy.ReportedGross
                ? [$"It was reported gross, and is made net of {FeeSchedule.Rate(policy.Fees, 0):0.###%} a year."]
            : null;

        // A return stays as the engine of its time made it until it is recalculated, so the rules that give it are shown.
        TimeWeightedReturn Reproduce(ReturnRow row, ReturnPolicy policy) =>
            calculations
                .SelectMany(rules =>
                    rules.Months[row.Portfolio].Select(rows => rules.Exemptions.Calculate(rows, policy))
                )
                .OrderBy(result => result.Net != row.Return)
                .First();
    }

    private ExplainedRow OfRow(ReturnRow row, EligiblePortfolio counted, PortfolioEligibility counting) =>
        new(
            SummarySeries.Is(row.Portfolio) ? "(no reference)" : row.Portfolio,
            row.Return,
            row.Origin.Submission,
            files[row.Origin.Submission].Name,
            row.Line,
            row.Origin.Part is "" ? null : row.Origin.Part,
            counted switch
            {
                EligiblePortfolio.NewPortfolio =>
                    $"It was first sent in {counting.FirstSent(row.Portfolio)}, so it counts from {counting.FirstSent(row.Portfolio) + 1}.",
                EligiblePortfolio.SummaryBesidePortfolios =>
                    "It is a summary row, and the mandate has portfolios in the month.",
                _ => null,
            }
        );

    private string? LeftOut(IndexConstituent peer, RiskCategory category, Month month) =>
        peer.MembershipIn(month) switch
        {
            IndexMembership.NotAdmitted => $"It was taken on in {peer.Returns.TakeOn}, and no release had admitted it.",
            IndexMembership.BeforeEntry => $"It enters from {peer.Admission!.From}, and its past never does.",
            _ when peer.CategoryIn(month.Quarter) != category => Decided(
                peer,
                peer.Risk.Standing.MoveIn(month.Quarter)
            ),
            IndexMembership.GradeC => "Its data quality is C.",
            IndexMembership.Excluded => Decided(peer, new MandateExcluded(peer.Mandate, month.Quarter)),
            _ => null,
        };

    private string Decided(IndexConstituent peer, JournalPayload? decision) =>
        Words(
            entries.FindLast(record => record.Entry.Manager == peer.Manager && record.Entry.Input == decision)!.Entry
        );

    /// <summary>What might have been in the month, and is in no manager's history.</summary>
    private IEnumerable<string> Notes(Month month)
    {
        var verdicts = entries.SelectMany(record => record.Verdicts!).ToLookup(verdict => verdict.Submission);
        foreach (var entry in entries.Select(record => record.Entry))
        {
            var voided = (entry.Input as SubmissionVoided)?.Submission ?? 0;
            if (
                (entry.Input is RowsRetracted rows && rows.From <= month && month <= rows.To)
                || verdicts[voided].Any(verdict => verdict.Batches.ContainsKey(month.Quarter))
            )
            {
                yield return $"{entry.Manager}: {Words(entry)}";
            }
            else if (
                verdicts[entry.Number].LastOrDefault() is { Outcome: Outcome.Refused } verdict
                && verdict.Quarter == month.Quarter
            )
            {
                yield return $"{entry.Manager}: submission {entry.Number} ({files[entry.Number].Name}) was refused, "
                    + "and none of its rows is used.";
            }
        }
    }

    private static string Words(JournalEntry entry) =>
        $"{entry.Input.Describe()}, by {entry.By} in entry {entry.Number}: {entry.Reason}";
}

using Mpi.Composites.Domain;
using Mpi.History;
using Mpi.Performance;
using Mpi.Publication.Domain;
using Mpi.Storage;

namespace Mpi.Replay;

/// <summary>The parts of a release or a draft that an explanation needs.</summary>
internal sealed record ExplanationSource(
    string Name,
    long Cut,
    Stored<Figures> Figures,
    ImmutableList<Stored<ImmutableList<IndexInclusion>>> Admissions
);

/// <summary>
/// Traces one month of an index back to the submitted rows. It calls the same functions as the calculation does, so the
/// two agree on what counts (docs/methodology.md, "Portfolios and mandates" and "Indices").
/// </summary>
/// <param name="entries">The journal up to the source's cut, which is the last entry that it includes.</param>
internal sealed class Explainer(ExplanationSource source, List<EntryRecord> entries, BlobStore blobs)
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
            .Load(source.Figures)
            .Indices.Single(index => index.Currency == currency && index.Category == category)
            .Months.FirstOrDefault(row => row.Month == month.LastDay);

        // A mandate that has been moved out of the index is shown too, as left out.
        var constituents = IndexConstituent
            .All(managers, source.Admissions.SelectMany(blobs.Load), blobs)
            .Where(constituent =>
                constituent.Mandate.Currency == currency
                && (
                    constituent.CategoryIn(month.Quarter) == category
                    || (constituent.Inclusion?.Category ?? constituent.TakeOnCategory ?? category) == category
                )
            );
        var method = DescribeMethod(methodology, isWithheld: figure is null);
        ImmutableList<ExplainedMandate> mandates =
        [
            .. constituents
                .GroupBy(constituent => constituent.Manager)
                .SelectMany(own => ExplainManager([.. own], category, month)),
        ];
        if (figure is not null)
            mandates = WithWeights(mandates, methodology);

        var weighted = mandates.Sum(mandate => mandate.Weight * mandate.Return);
        var isFrozen =
            figure is not null
            && (
                Math.Abs(weighted!.Value - figure.Return) > 1e-9
                || mandates.Count(mandate => mandate.Weight is not null) != figure.Mandates
            );
        string[] frozenNote = isFrozen
            ?
            [
                "The month is frozen, and keeps its published figure. The rows below have changed since: explain an earlier release to see the original ones.",
            ]
            : [];

        return new Explanation(
            source.Name,
            currency,
            category,
            month,
            $"{method} A mandate's return is the mean of its portfolios that count (methodology version "
                + $"{schedule.VersionIn(month.Quarter)}).",
            mandates,
            [.. frozenNote, .. Notes(month)],
            figure
        );
    }

    private static ImmutableList<ExplainedMandate> WithWeights(
        ImmutableList<ExplainedMandate> mandates,
        Methodology methodology
    )
    {
        var managers = mandates
            .Where(mandate => mandate.LeftOutBecause is null)
            .Select(mandate => mandate.Manager)
            .ToList();
        var weights = IndexWeights.ByManager(managers, methodology);
        var counts = managers.CountBy(manager => manager).ToDictionary();
        return mandates.ConvertAll(mandate =>
            mandate.LeftOutBecause is null
                ? mandate with
                {
                    Weight = weights[mandate.Manager] / counts[mandate.Manager],
                }
                : mandate
        );
    }

    private static string DescribeMethod(Methodology methodology, bool isWithheld)
    {
        if (isWithheld)
            return $"The month is withheld: fewer than {methodology.MinimumManagers} managers count in it.";

        if (methodology is { AverageWithinManager: false, ManagerWeightCap: < 1 and var cap })
            return $"The return is the mean of the mandates that count, with no manager weighing more than {cap:0.##%}, or else all managers equally.";

        return methodology.AverageWithinManager
            ? "The return is the mean of the managers' means of their mandates that count."
            : "The return is the mean of the mandates that count.";
    }

    private IEnumerable<ExplainedMandate> ExplainManager(
        List<IndexConstituent> mandates,
        RiskCategory category,
        Month month
    )
    {
        var manager = mandates[0].Manager;
        var history = blobs.Load(managers[manager].History);
        var eligibility = new PortfolioEligibility(history, blobs);
        var workings = WorkingsOf(manager, month);
        var batch = history.Batch(month.Quarter, blobs);
        var statuses = eligibility.Evaluate(batch);
        var rows = batch
            .Slots.Select(slot => (Row: batch[slot], Counted: statuses[slot]))
            .Where(row => row.Row.Month == month)
            .OrderBy(row => SummarySeries.IsSummary(row.Row.Portfolio))
            .ToLookup(row => row.Row.Mandate);

        return from constituent in mandates
            let value = constituent.Returns.Months.FirstOrDefault(known => known.Month == month)?.Return
            let explained = rows[constituent.Mandate]
                .Select(row => ExplainRow(row.Row, row.Counted, eligibility) with { Workings = workings(row.Row) })
            select new ExplainedMandate(
                constituent.Manager,
                constituent.Mandate,
                [.. explained],
                value,
                ReasonLeftOut(constituent, category, month)
                    ?? (value is null ? "It has no counted return for the month." : null)
            );
    }

    /// <summary>
    /// Returns a function that gives the calculation behind a row's return, or null for a return that was used as
    /// reported.
    /// </summary>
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
                        .Where(valuations => valuations.Month == month)
                        .ToLookup(valuations => valuations.Portfolio, Names.Comparer)
                )
            )
            .ToList();
        return Workings;

        ImmutableList<string>? Workings(ReturnRow row)
        {
            var policy = register.Composites.PolicyOf(row.Mandate.Name, month);
            if (sources.SourceFor(row.Mandate, month.Quarter, register) == Source.Valuations)
                return [.. Reproduce(row, policy).Workings()];
            if (policy.ReportedGross)
                return [$"It was reported gross, and is made net of {FeeSchedule.Rate(policy.Fees, 0):0.###%} a year."];

            return null;
        }

        // A return keeps the value that an earlier engine version gave it until it is recalculated. So both sets of
        // rules are tried, and the calculation that matches the stored return is shown.
        TimeWeightedReturn Reproduce(ReturnRow row, ReturnPolicy policy) =>
            calculations
                .SelectMany(rules =>
                    rules.Months[row.Portfolio].Select(rows => rules.Exemptions.Calculate(rows, policy))
                )
                .OrderBy(result => result.Net != row.Return)
                .First();
    }

    private ExplainedRow ExplainRow(ReturnRow row, Eligibility status, PortfolioEligibility eligibility) =>
        new(
            SummarySeries.IsSummary(row.Portfolio) ? "(no reference)" : row.Portfolio,
            row.Return,
            row.Origin.Submission,
            files[row.Origin.Submission].Name,
            row.Line,
            row.Origin.Part is "" ? null : row.Origin.Part,
            status switch
            {
                Eligibility.NewPortfolio =>
                    $"It was first sent in {eligibility.FirstSent(row.Portfolio)}, so it counts from {eligibility.FirstSent(row.Portfolio) + 1}.",
                Eligibility.SummaryBesidePortfolios =>
                    "It is a summary row, and the mandate has portfolios in the month.",
                _ => null,
            }
        );

    private string? ReasonLeftOut(IndexConstituent constituent, RiskCategory category, Month month) =>
        constituent.MembershipIn(month) switch
        {
            IndexMembership.NotAdmitted =>
                $"It was taken on in {constituent.Returns.TakeOn}, and no release had admitted it.",
            IndexMembership.BeforeEntry => $"It enters from {constituent.Inclusion!.From}, and its past never does.",
            _ when constituent.CategoryIn(month.Quarter) != category => DescribeDecision(
                constituent,
                constituent.Risk.Standing.MoveIn(month.Quarter)
            ),
            IndexMembership.GradeC => "Its data quality is C.",
            IndexMembership.Excluded => DescribeDecision(
                constituent,
                constituent.Risk.Standing.ExclusionIn(month.Quarter)
            ),
            _ => null,
        };

    private string DescribeDecision(IndexConstituent constituent, JournalPayload? decision) =>
        DescribeEntry(
            entries
                .FindLast(record => record.Entry.Manager == constituent.Manager && record.Entry.Input == decision)!
                .Entry
        );

    /// <summary>
    /// Lists the retractions, voided files and refused files that could have affected the month. Their rows are in no
    /// manager's history, so they would otherwise not appear.
    /// </summary>
    private IEnumerable<string> Notes(Month month)
    {
        var validations = entries.SelectMany(record => record.Verdicts!).ToLookup(validation => validation.Submission);
        var abandoned = entries.Select(record => (record.Entry.Input as EntryAbandoned)?.Entry).ToHashSet();
        foreach (var entry in entries.Select(record => record.Entry).Where(entry => !abandoned.Contains(entry.Number)))
        {
            var voided = (entry.Input as SubmissionVoided)?.Submission ?? (entry.Input as EntryAbandoned)?.Entry ?? 0;
            var retractsMonth = entry.Input is RowsRetracted rows && rows.From <= month && month <= rows.To;
            if (retractsMonth || validations[voided].Any(validation => validation.Batches.ContainsKey(month.Quarter)))
            {
                yield return $"{entry.Manager}: {DescribeEntry(entry)}";
            }
            else if (
                validations[entry.Number].LastOrDefault() is { Outcome: Outcome.Refused } validation
                && validation.Quarter == month.Quarter
            )
            {
                yield return $"{entry.Manager}: submission {entry.Number} ({files[entry.Number].Name}) was refused, "
                    + "and none of its rows is used.";
            }
        }
    }

    private static string DescribeEntry(JournalEntry entry) =>
        $"{entry.Input.Describe()}, by {entry.By} in entry {entry.Number}: {entry.Reason}";
}

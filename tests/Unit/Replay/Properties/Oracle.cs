namespace Mpi.UnitTests;

/// <summary>One step of a scenario: a decision, or a file's rows with their true returns.</summary>
/// <param name="AsPercentages">
/// Whether the file was sent as percentages, although the manager's registered unit is fractions.
/// </param>
internal sealed record ScenarioStep(
    long Number,
    string? Manager,
    JournalPayload? Decision = null,
    List<Row>? Rows = null,
    bool AsPercentages = false
);

/// <summary>A mandate's return for one month, as the oracle calculates it.</summary>
internal sealed record OracleMonth(
    string Manager,
    string Mandate,
    Quarter TakeOn,
    Month Month,
    double Return,
    int Portfolios
);

/// <summary>
/// An independent implementation of docs/methodology.md, to test the platform against. It recalculates everything from
/// the start each time, and uses none of the platform's calculations.
/// </summary>
/// <remarks>It handles only GBP, and only the errors that a <see cref="RandomScenario"/> puts in files.</remarks>
internal sealed class Oracle
{
    private Dictionary<(string Manager, string Mandate), (RiskCategory Category, Month From)> admitted = [];

    public List<ScenarioStep> Steps { get; } = [];
    public Quarter? Published { get; private set; }

    public void Publish(Quarter quarter) => (admitted, Published) = (AdmittedBy(quarter, MandateMonths()), quarter);

    public List<OracleMonth> MandateMonths() =>
        [.. Steps.Select(step => step.Manager).OfType<string>().Distinct().Order().SelectMany(MandateMonths)];

    public List<(RiskCategory Category, Month Month, double Return, double Level, int Mandates, int Managers)> Indices(
        Quarter upTo,
        List<OracleMonth> all
    )
    {
        var inclusions = AdmittedBy(upTo, all);
        var months =
            from month in all
            where month.Month <= upTo.LastMonth && inclusions.ContainsKey((month.Manager, month.Mandate))
            let inclusion = inclusions[(month.Manager, month.Mandate)]
            where month.Month >= inclusion.From && GradeOf(month) != Grade.C && !IsExcluded(month)
            let move = DecisionsAbout(month)
                .OfType<MandateMoved>()
                .LastOrDefault(move => move.From <= month.Month.Quarter)
            group month by (Category: move?.Category ?? inclusion.Category, month.Month) into members
            let methodology = MethodologyIn(members.Key.Month.Quarter)
            let managers = members
                .GroupBy(member => member.Manager)
                .Select(managerMonths => managerMonths.Average(member => member.Return))
                .ToList()
            where managers.Count >= methodology.MinimumManagers
            orderby members.Key
            select (
                members.Key,
                Return: methodology.AverageWithinManager
                    ? managers.Average()
                    : members.Average(member => member.Return),
                Mandates: members.Count(),
                Managers: managers.Count
            );

        var levels = new Dictionary<(RiskCategory, Month), double>();
        return
        [
            .. from month in months
            let level = levels[month.Key] =
                levels.GetValueOrDefault((month.Key.Category, month.Key.Month - 1), 100) * (1 + month.Return)
            select (month.Key.Category, month.Key.Month, month.Return, level, month.Mandates, month.Managers),
        ];
    }

    private static string PortfolioOf(Row row) => row.Reference is "" ? $"series of {row.Mandate}" : row.Reference;

    private static bool IsRetracted(Row row, RowsRetracted retraction) =>
        row.Month >= retraction.From
        && row.Month <= retraction.To
        && (row.Reference == retraction.Reference || row.Mandate == retraction.Mandate?.Name);

    private static bool HasTrackRecord(IEnumerable<Month> months) =>
        Enumerable.Range(0, 36).All(monthsBack => months.Contains(months.Max() - monthsBack));

    private IEnumerable<OracleMonth> MandateMonths(string manager)
    {
        var known = new Dictionary<(string Portfolio, Month Month), Row>();
        var takeOn = new Dictionary<string, Quarter>();
        var firstSent = new Dictionary<string, Quarter>();
        var latest = new Quarter(1, 1);
        foreach (var step in Steps.Where(step => step.Manager == manager))
        {
            if (step.Decision is RowsRetracted retraction)
            {
                known = known.Where(pair => !IsRetracted(pair.Value, retraction)).ToDictionary();
            }

            if (
                step.Rows is null
                || HasDecision<SubmissionVoided>(step)
                || (step.AsPercentages && !HasDecision<UnitConfirmed>(step))
            )
                continue;

            // A known month stays in its mandate.
            var rows = step.Rows.ConvertAll(row =>
                row with
                {
                    Mandate = known.GetValueOrDefault((PortfolioOf(row), row.Month), row).Mandate,
                }
            );
            var newMandates = rows.Where(row => !takeOn.ContainsKey(row.Mandate))
                .GroupBy(row => row.Mandate, row => row.Month);
            if (rows.Exists(row => row.Currency != "GBP") || !newMandates.All(HasTrackRecord))
                continue;

            latest = rows.Select(row => row.Month.Quarter).Append(latest).Max();
            foreach (var row in rows)
            {
                known[(PortfolioOf(row), row.Month)] = row;
                takeOn.TryAdd(row.Mandate, latest);
                firstSent.TryAdd(PortfolioOf(row), latest);
            }
        }

        return from row in known.Values
            let sent = firstSent[PortfolioOf(row)]
            where sent <= takeOn[row.Mandate] || row.Month.Quarter > sent
            group row by (row.Mandate, row.Month) into rows
            let used = rows.Where(row => row.Reference is not "" || rows.Count() == 1).ToList()
            orderby rows.Key
            select new OracleMonth(
                manager,
                rows.Key.Mandate,
                takeOn[rows.Key.Mandate],
                rows.Key.Month,
                used.Average(row => row.Return),
                used.Count
            );
    }

    /// <summary>
    /// The mandates that releases have admitted to an index, plus those that releases up to the quarter would admit.
    /// </summary>
    private Dictionary<(string, string), (RiskCategory Category, Month From)> AdmittedBy(
        Quarter quarter,
        List<OracleMonth> all
    )
    {
        var inclusions = admitted.ToDictionary();
        foreach (var mandate in all.GroupBy(month => (month.Manager, month.Mandate)))
        {
            var first = mandate.First();
            var from = Published is { } last && first.TakeOn <= last ? last + 1 : first.TakeOn;
            var declared = DecisionsAbout(first).OfType<CategoryDeclared>().LastOrDefault()?.Category;
            if (from <= quarter && (declared ?? MeasuredAtTakeOn([.. mandate])) is { } category)
                inclusions.TryAdd(mandate.Key, (category, Published is null ? new Month(1, 1) : from.FirstMonth));
        }

        return inclusions;
    }

    private RiskCategory? MeasuredAtTakeOn(List<OracleMonth> months)
    {
        var methodology = MethodologyIn(months[0].TakeOn);
        var window = months
            .Where(month => month.Month <= month.TakeOn.LastMonth)
            .TakeLast(methodology.RiskWindowMonths)
            .ToList();
        if (window.Count < methodology.RiskWindowMonths || window[^1].Month - window[0].Month != window.Count - 1)
            return null;

        var mean = window.Average(month => month.Return);
        var squares = window.Sum(month => Math.Pow(month.Return - mean, 2));
        var volatility = Math.Sqrt(12 * squares / (window.Count - (methodology.SampleDeviation ? 1 : 0)));
        List<double> wealth = [1];
        window.ForEach(month => wealth.Add(wealth[^1] * (1 + month.Return)));
        var drawdown = wealth.Select((value, index) => 1 - (value / wealth.Take(index + 1).Max())).Max();

        if (volatility > 0.08 || drawdown > 0.2)
            return RiskCategory.HIGH;

        return volatility >= methodology.LowVolatilityUnder || drawdown > 0.1 ? RiskCategory.MEDIUM : RiskCategory.LOW;
    }

    private Grade GradeOf(OracleMonth month)
    {
        var audits = DecisionsOf(month.Manager)
            .OfType<GradeAudited>()
            .Where(audit => audit.From <= month.Month.Quarter)
            .ToList();
        return (
            audits.FindLast(audit => audit.Mandate?.Name == month.Mandate)
            ?? audits.FindLast(audit => audit.Mandate is null)
        )?.Grade
            ?? DecisionsOf(month.Manager).OfType<ManagerRegistered>().Single().Grade;
    }

    private bool IsExcluded(OracleMonth month) =>
        DecisionsAbout(month)
            .Aggregate(false, (excluded, decision) => decision switch
                {
                    MandateExcluded exclusion when exclusion.Quarter == month.Month.Quarter => true,
                    MandateReinstated reinstatement when reinstatement.Quarter == month.Month.Quarter => false,
                    _ => excluded,
                });

    private Methodology MethodologyIn(Quarter quarter) =>
        DecisionsOf(null).OfType<MethodologyAdopted>().LastOrDefault(version => version.From <= quarter)?.Values
        ?? new Methodology();

    private bool HasDecision<T>(ScenarioStep file)
        where T : SubmissionDecision => Steps.Exists(step => (step.Decision as T)?.Submission == file.Number);

    private IEnumerable<JournalPayload?> DecisionsOf(string? manager) =>
        Steps.Where(step => step.Manager == manager).Select(step => step.Decision);

    private IEnumerable<MandateDecision> DecisionsAbout(OracleMonth month) =>
        DecisionsOf(month.Manager).OfType<MandateDecision>().Where(decision => decision.Mandate.Name == month.Mandate);
}

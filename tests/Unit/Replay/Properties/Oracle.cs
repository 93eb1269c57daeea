namespace Mpi.UnitTests;

/// <summary>A decision, or a file's rows with their true returns.</summary>
/// <param name="AsPercentages">Whether the file was sent in the unit that is not on record.</param>
internal sealed record Act(
    long Number,
    string? Manager,
    JournalPayload? Decision = null,
    List<Row>? Rows = null,
    bool AsPercentages = false
);

internal sealed record OracleMonth(
    string Manager,
    string Mandate,
    Quarter TakeOn,
    Month Month,
    double Return,
    int Portfolios
);

/// <summary>The methodology done the slow way: everything from nothing each time, with none of the platform's calculations.</summary>
/// <remarks>It knows only sterling, and the faults that a <see cref="Story"/> puts in files.</remarks>
internal sealed class Oracle
{
    private Dictionary<(string Manager, string Mandate), (RiskCategory Category, Month From)> admitted = [];

    public List<Act> Acts { get; } = [];
    public Quarter? Published { get; private set; }

    public void Publish(Quarter quarter) => (admitted, Published) = (AdmittedBy(quarter, MandateMonths()), quarter);

    public List<OracleMonth> MandateMonths() =>
        [.. Acts.Select(act => act.Manager).OfType<string>().Distinct().Order().SelectMany(MandateMonths)];

    public List<(RiskCategory Category, Month Month, double Return, double Level, int Mandates, int Managers)> Indices(
        Quarter upTo,
        List<OracleMonth> all
    )
    {
        var entered = AdmittedBy(upTo, all);
        var months =
            from month in all
            where month.Month <= upTo.LastMonth && entered.ContainsKey((month.Manager, month.Mandate))
            let entry = entered[(month.Manager, month.Mandate)]
            where month.Month >= entry.From && GradeOf(month) != Grade.C && !IsExcluded(month)
            let move = About(month).OfType<MandateMoved>().LastOrDefault(move => move.From <= month.Month.Quarter)
            group month by (Category: move?.Category ?? entry.Category, month.Month) into members
            let values = ValuesIn(members.Key.Month.Quarter)
            let managers = members
                .GroupBy(member => member.Manager)
                .Select(own => own.Average(member => member.Return))
                .ToList()
            where managers.Count >= values.MinimumManagers
            orderby members.Key
            select (
                members.Key,
                Return: values.AverageWithinManager ? managers.Average() : members.Average(member => member.Return),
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

    private static bool HasTrackRecord(IEnumerable<Month> months) =>
        Enumerable.Range(0, 36).All(back => months.Contains(months.Max() - back));

    private IEnumerable<OracleMonth> MandateMonths(string manager)
    {
        var known = new Dictionary<(string Portfolio, Month Month), Row>();
        var (takeOn, firstSent, latest) = (
            new Dictionary<string, Quarter>(),
            new Dictionary<string, Quarter>(),
            new Quarter(1, 1)
        );
        foreach (var act in Acts.Where(act => act.Manager == manager))
        {
            if (act.Decision is RowsRetracted gone)
            {
                known = known
                    .Where(pair =>
                        !(
                            pair.Value.Month >= gone.From
                            && pair.Value.Month <= gone.To
                            && (pair.Value.Reference == gone.Reference || pair.Value.Mandate == gone.Mandate?.Name)
                        )
                    )
                    .ToDictionary();
            }

            if (
                act.Rows is null
                || Decided<SubmissionVoided>(act)
                || (act.AsPercentages && !Decided<UnitConfirmed>(act))
            )
                continue;

            // A known month stays in its mandate.
            var rows = act.Rows.ConvertAll(row =>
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

    /// <summary>What releases have admitted, and what releases up to the quarter would.</summary>
    private Dictionary<(string, string), (RiskCategory Category, Month From)> AdmittedBy(
        Quarter quarter,
        List<OracleMonth> all
    )
    {
        var entered = admitted.ToDictionary();
        foreach (var mandate in all.GroupBy(month => (month.Manager, month.Mandate)))
        {
            var first = mandate.First();
            var from = Published is { } last && first.TakeOn <= last ? last + 1 : first.TakeOn;
            var declared = About(first).OfType<CategoryDeclared>().LastOrDefault()?.Category;
            if (from <= quarter && (declared ?? MeasuredAtTakeOn([.. mandate])) is { } category)
                entered.TryAdd(mandate.Key, (category, Published is null ? new Month(1, 1) : from.FirstMonth));
        }

        return entered;
    }

    private RiskCategory? MeasuredAtTakeOn(List<OracleMonth> months)
    {
        var values = ValuesIn(months[0].TakeOn);
        var window = months
            .Where(month => month.Month <= month.TakeOn.LastMonth)
            .TakeLast(values.RiskWindowMonths)
            .ToList();
        if (window.Count < values.RiskWindowMonths || window[^1].Month - window[0].Month != window.Count - 1)
            return null;

        var mean = window.Average(month => month.Return);
        var squares = window.Sum(month => Math.Pow(month.Return - mean, 2));
        var volatility = Math.Sqrt(12 * squares / (window.Count - (values.SampleDeviation ? 1 : 0)));
        List<double> wealth = [1];
        window.ForEach(month => wealth.Add(wealth[^1] * (1 + month.Return)));
        var drawdown = wealth.Select((value, index) => 1 - (value / wealth.Take(index + 1).Max())).Max();
        return volatility > 0.08 || drawdown > 0.2 ? RiskCategory.HIGH
            : volatility >= values.LowVolatilityUnder || drawdown > 0.1 ? RiskCategory.MEDIUM
            : RiskCategory.LOW;
    }

    private Grade GradeOf(OracleMonth month)
    {
        var audits = By(month.Manager)
            .OfType<GradeAudited>()
            .Where(audit => audit.From <= month.Month.Quarter)
            .ToList();
        return (
            audits.FindLast(audit => audit.Mandate?.Name == month.Mandate)
            ?? audits.FindLast(audit => audit.Mandate is null)
        )?.Grade
            ?? By(month.Manager).OfType<ManagerRegistered>().Single().Grade;
    }

    private bool IsExcluded(OracleMonth month) =>
        About(month)
            .Aggregate(false, (excluded, decision) => decision switch
                {
                    MandateExcluded exclusion when exclusion.Quarter == month.Month.Quarter => true,
                    MandateReinstated lifting when lifting.Quarter == month.Month.Quarter => false,
                    _ => excluded,
                });

    private Methodology ValuesIn(Quarter quarter) =>
        By(null).OfType<MethodologyAdopted>().LastOrDefault(version => version.From <= quarter)?.Values
        ?? new Methodology();

    private bool Decided<T>(Act file)
        where T : SubmissionDecision => Acts.Exists(act => (act.Decision as T)?.Submission == file.Number);

    private IEnumerable<JournalPayload?> By(string? manager) =>
        Acts.Where(act => act.Manager == manager).Select(act => act.Decision);

    private IEnumerable<MandateDecision> About(OracleMonth month) =>
        By(month.Manager).OfType<MandateDecision>().Where(decision => decision.Mandate.Name == month.Mandate);
}

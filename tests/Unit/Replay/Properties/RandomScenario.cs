namespace Mpi.UnitTests;

/// <summary>
/// A random sequence of files, decisions and approvals, applied to both the platform and the oracle. The same seed
/// gives the same sequence.
/// </summary>
internal sealed class RandomScenario(int seed)
{
    private static readonly string[] Managers = ["Acme", "Birch", "Cedar", "Damson", "Elm"];
    private static readonly string[] Mandates = ["Growth", "Income", "Ethical"];

    private readonly Random random = new(seed);
    private readonly Dictionary<string, Dictionary<string, string>> portfolios = [];
    private readonly List<ScenarioStep> files = [];
    private Quarter quarter = Q("2023Q4");
    private int portfolioCount;

    public TestPlatform Platform { get; } = new();
    public Oracle Oracle { get; } = new();

    public static RandomScenario Run(int seed, Action<RandomScenario>? afterEachStep = null)
    {
        var scenario = new RandomScenario(seed);
        for (var step = 0; step < 50; step++)
        {
            scenario.Step(step);
            afterEachStep?.Invoke(scenario);
        }

        return scenario;
    }

    private void Step(int step)
    {
        var manager = step < 4 ? Managers[step] : Pick(Managers);
        if (!portfolios.ContainsKey(manager))
        {
            Decide(
                new ManagerRegistered(
                    manager,
                    step == 3 ? Pick(Enum.GetValues<Grade>()) : Grade.A,
                    ReturnUnit.Fraction
                ),
                manager
            );
            portfolios[manager] = [];
            Send(manager, [.. NewMandate(manager, "Growth", 38), .. OneIn(2) ? NewMandate(manager, "Income", 36) : []]);
            return;
        }

        switch (random.Next(20))
        {
            case < 3:
                quarter += 1;
                foreach (var sender in portfolios.Keys.Where(_ => !OneIn(6)))
                    Send(sender, QuarterlyFile(sender));
                break;
            case < 5:
                Send(manager, QuarterlyFile(manager));
                break;
            case < 8:
                Send(manager, [Correction(manager)], asPercentages: OneIn(3));
                break;
            case < 9 when Pick(files) is var file:
                Send(file.Manager!, file.Rows!, file.AsPercentages);
                break;
            case < 11 when Pick(files) is var file:
                Decide(new SubmissionVoided(file.Number), file.Manager);
                break;
            case < 12 when files.FindLast(file => file.AsPercentages) is { } file:
                Decide(new UnitConfirmed(file.Number, ReturnUnit.Percent), file.Manager);
                break;
            case < 13:
                Decide(
                    new MethodologyAdopted(
                        Platform.Pipeline.Journal.Methodology.Adopted.Count + 2,
                        NearQuarter(),
                        RandomMethodology()
                    ),
                    null
                );
                break;
            case < 17:
                Decide(RandomDecision(manager), manager);
                break;
            case var _ when Platform.Drafts is [var first, ..] drafts:
                Oracle.Publish(Platform.Approve(Platform.Archive.Releases.IsEmpty ? Pick(drafts) : first).Id.Quarter);
                break;
        }
    }

    private JournalPayload RandomDecision(string manager)
    {
        var mandate = new MandateKey(Pick(Mandates[..2]), Currency.GBP);
        var month = quarter.LastMonth - random.Next(12);
        return random.Next(9) switch
        {
            0 => new GradeAudited(Pick(Enum.GetValues<Grade>()), NearQuarter(), OneIn(2) ? mandate : null),
            1 => new CategoryDeclared(mandate, Pick(Enum.GetValues<RiskCategory>())),
            2 => new MandateMoved(mandate, Pick(Enum.GetValues<RiskCategory>()), NearQuarter()),
            3 or 4 => new MandateExcluded(mandate, NearQuarter()),
            5 => new MandateReinstated(mandate, NearQuarter()),
            6 => new RowsRetracted(month, month + random.Next(4), Pick([.. portfolios[manager].Keys])),
            7 => new RowsRetracted(month, month, null, mandate),
            _ => new RecalculationRequested(OneIn(2) ? NearQuarter() : null),
        };
    }

    private Methodology RandomMethodology() =>
        new()
        {
            AverageWithinManager = OneIn(2),
            MinimumManagers = OneIn(3) ? 4 : 3,
            LowVolatilityUnder = OneIn(3) ? 0.03 : 0.05,
            SampleDeviation = OneIn(2),
            RiskWindowMonths = OneIn(3) ? 24 : 36,
        };

    /// <summary>
    /// A quarter's file. At random, a portfolio moves, is left out or is new, and the file has a summary row, a new
    /// mandate or an invalid currency.
    /// </summary>
    private List<Row> QuarterlyFile(string manager)
    {
        var mandateByPortfolio = portfolios[manager];
        string[] known = [.. mandateByPortfolio.Values.Distinct()];
        if (OneIn(5))
            mandateByPortfolio[Pick([.. mandateByPortfolio.Keys])] = Pick(known);

        var months = OneIn(4) ? 6 : 3;
        List<Row> rows =
        [
            .. mandateByPortfolio
                .Where((_, index) => index == 0 || !OneIn(8))
                .SelectMany(portfolio => Rows(portfolio.Key, portfolio.Value, months)),
        ];
        if (OneIn(3))
            rows.AddRange(NewPortfolio(manager, Pick(known), random.Next(1, 9)));
        if (OneIn(5))
            rows.AddRange(Rows("", Pick(known), 3));
        if (OneIn(6))
            rows.AddRange(NewMandate(manager, Pick(Mandates), OneIn(4) ? 35 : 36));
        if (OneIn(12))
            rows[0] = rows[0] with { Currency = "CHF" };
        return rows;
    }

    private IEnumerable<Row> NewMandate(string manager, string mandate, int months) =>
        [
            .. NewPortfolio(manager, mandate, months),
            .. OneIn(2) ? NewPortfolio(manager, mandate, random.Next(1, months)) : [],
        ];

    private List<Row> NewPortfolio(string manager, string mandate, int months)
    {
        portfolios[manager][$"P{++portfolioCount}"] = mandate;
        return Rows($"P{portfolioCount}", mandate, months);
    }

    private List<Row> Rows(string reference, string mandate, int months) =>
        [
            .. Enumerable
                .Range(0, months)
                .Select(monthsBack => new Row(
                    reference,
                    quarter.LastMonth - monthsBack,
                    random.Next(-170, 250) * (mandate == "Growth" ? 10 : 12) / 100_000.0,
                    mandate
                )),
        ];

    private Row Correction(string manager)
    {
        var (reference, mandate) = Pick([.. portfolios[manager]]);
        return new Row(
            reference,
            quarter.LastMonth - random.Next(20),
            random.Next(20, 1400) * (OneIn(2) ? -1 : 1) / 10_000.0,
            mandate
        );
    }

    private void Send(string manager, List<Row> rows, bool asPercentages = false)
    {
        var number = Platform.Send(asPercentages ? rows.AsBarePercentages() : rows, manager).Number;
        files.Add(new ScenarioStep(number, manager, Rows: rows, AsPercentages: asPercentages));
        Oracle.Steps.Add(files[^1]);
    }

    private void Decide(JournalPayload input, string? manager) =>
        Oracle.Steps.Add(new ScenarioStep(Platform.Decide(input, manager), manager, input));

    private Quarter NearQuarter() => quarter + random.Next(-2, 2);

    private bool OneIn(int odds) => random.Next(odds) == 0;

    private T Pick<T>(IReadOnlyList<T> choices) => choices[random.Next(choices.Count)];
}

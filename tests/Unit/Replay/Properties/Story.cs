namespace Mpi.UnitTests;

/// <summary>A random run of files, decisions and approvals, the same for the same seed, told to the platform and to the oracle.</summary>
internal sealed class Story(int seed)
{
    private static readonly string[] Managers = ["Acme", "Birch", "Cedar", "Damson", "Elm"];
    private static readonly string[] Mandates = ["Growth", "Income", "Ethical"];

    private readonly Random random = new(seed);
    private readonly Dictionary<string, Dictionary<string, string>> portfolios = [];
    private readonly List<Act> files = [];
    private Quarter quarter = Q("2023Q4");
    private int references;

    public Platform Platform { get; } = new();
    public Oracle Oracle { get; } = new();

    public static Story Told(int seed, Action<Story>? afterEachStep = null)
    {
        var story = new Story(seed);
        for (var step = 0; step < 50; step++)
        {
            story.Step(step);
            afterEachStep?.Invoke(story);
        }

        return story;
    }

    private void Step(int step)
    {
        var manager = step < 4 ? Managers[step] : Any(Managers);
        if (!portfolios.ContainsKey(manager))
        {
            Decide(
                new ManagerRegistered(manager, step == 3 ? Any(Enum.GetValues<Grade>()) : Grade.A, ReturnUnit.Fraction),
                manager
            );
            portfolios[manager] = [];
            Send(
                manager,
                [.. NewMandate(manager, "Growth", 38), .. Chance(2) ? NewMandate(manager, "Income", 36) : []]
            );
            return;
        }

        switch (random.Next(20))
        {
            case < 3:
                quarter += 1;
                foreach (var sender in portfolios.Keys.Where(_ => !Chance(6)))
                    Send(sender, Quarterly(sender));
                break;
            case < 5:
                Send(manager, Quarterly(manager));
                break;
            case < 8:
                Send(manager, [Correction(manager)], asPercentages: Chance(3));
                break;
            case < 9 when Any(files) is var file:
                Send(file.Manager!, file.Rows!, file.AsPercentages);
                break;
            case < 11 when Any(files) is var file:
                Decide(new SubmissionVoided(file.Number), file.Manager);
                break;
            case < 12 when files.FindLast(file => file.AsPercentages) is { } file:
                Decide(new UnitConfirmed(file.Number, ReturnUnit.Percent), file.Manager);
                break;
            case < 13:
                Decide(
                    new MethodologyAdopted(
                        Platform.Chain.Journal.Methodology.Adopted.Count + 2,
                        NearQuarter(),
                        Values()
                    ),
                    null
                );
                break;
            case < 17:
                Decide(Decision(manager), manager);
                break;
            case var _ when Platform.Drafts is [var first, ..] drafts:
                Oracle.Publish(Platform.Approve(Platform.Archive.Releases.IsEmpty ? Any(drafts) : first).Id.Quarter);
                break;
        }
    }

    private JournalPayload Decision(string manager)
    {
        var (mandate, month) = (new MandateKey(Any(Mandates[..2]), Currency.GBP), quarter.LastMonth - random.Next(12));
        return random.Next(9) switch
        {
            0 => new GradeAudited(Any(Enum.GetValues<Grade>()), NearQuarter(), Chance(2) ? mandate : null),
            1 => new CategoryDeclared(mandate, Any(Enum.GetValues<RiskCategory>())),
            2 => new MandateMoved(mandate, Any(Enum.GetValues<RiskCategory>()), NearQuarter()),
            3 or 4 => new MandateExcluded(mandate, NearQuarter()),
            5 => new MandateReinstated(mandate, NearQuarter()),
            6 => new RowsRetracted(month, month + random.Next(4), Any([.. portfolios[manager].Keys])),
            7 => new RowsRetracted(month, month, null, mandate),
            _ => new RecalculationRequested(Chance(2) ? NearQuarter() : null),
        };
    }

    private Methodology Values() =>
        new()
        {
            AverageWithinManager = Chance(2),
            MinimumManagers = Chance(3) ? 4 : 3,
            LowVolatilityUnder = Chance(3) ? 0.03 : 0.05,
            SampleDeviation = Chance(2),
            RiskWindowMonths = Chance(3) ? 24 : 36,
        };

    /// <summary>A quarter's file, with each thing that can happen in one happening now and then.</summary>
    private List<Row> Quarterly(string manager)
    {
        var held = portfolios[manager];
        string[] known = [.. held.Values.Distinct()];
        if (Chance(5))
            held[Any([.. held.Keys])] = Any(known);

        var months = Chance(4) ? 6 : 3;
        List<Row> rows =
        [
            .. held.Where((_, index) => index == 0 || !Chance(8)).SelectMany(own => Rows(own.Key, own.Value, months)),
        ];
        if (Chance(3))
            rows.AddRange(NewPortfolio(manager, Any(known), random.Next(1, 9)));
        if (Chance(5))
            rows.AddRange(Rows("", Any(known), 3));
        if (Chance(6))
            rows.AddRange(NewMandate(manager, Any(Mandates), Chance(4) ? 35 : 36));
        if (Chance(12))
            rows[0] = rows[0] with { Currency = "CHF" };
        return rows;
    }

    private IEnumerable<Row> NewMandate(string manager, string mandate, int months) =>
        [
            .. NewPortfolio(manager, mandate, months),
            .. Chance(2) ? NewPortfolio(manager, mandate, random.Next(1, months)) : [],
        ];

    private List<Row> NewPortfolio(string manager, string mandate, int months)
    {
        portfolios[manager][$"P{++references}"] = mandate;
        return Rows($"P{references}", mandate, months);
    }

    private List<Row> Rows(string reference, string mandate, int months) =>
        [
            .. Enumerable
                .Range(0, months)
                .Select(back => new Row(
                    reference,
                    quarter.LastMonth - back,
                    random.Next(-170, 250) * (mandate == "Growth" ? 10 : 12) / 100_000.0,
                    mandate
                )),
        ];

    private Row Correction(string manager)
    {
        var (reference, mandate) = Any([.. portfolios[manager]]);
        return new Row(
            reference,
            quarter.LastMonth - random.Next(20),
            random.Next(20, 1400) * (Chance(2) ? -1 : 1) / 10_000.0,
            mandate
        );
    }

    private void Send(string manager, List<Row> rows, bool asPercentages = false)
    {
        var number = Platform.Send(asPercentages ? rows.AsBarePercentages() : rows, manager).Number;
        files.Add(new Act(number, manager, Rows: rows, AsPercentages: asPercentages));
        Oracle.Acts.Add(files[^1]);
    }

    private void Decide(JournalPayload input, string? manager) =>
        Oracle.Acts.Add(new Act(Platform.Decide(input, manager), manager, input));

    private Quarter NearQuarter() => quarter + random.Next(-2, 2);

    private bool Chance(int oneIn) => random.Next(oneIn) == 0;

    private T Any<T>(IReadOnlyList<T> choices) => choices[random.Next(choices.Count)];
}

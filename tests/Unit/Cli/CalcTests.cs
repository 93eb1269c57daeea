namespace Mpi.UnitTests;

/// <summary><c>mpi calc</c>: its tables, the order in which it processes files, and the register file.</summary>
public sealed class CalcTests : IDisposable
{
    private readonly TemporaryFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Theory]
    [InlineData(
        "indices",
        "currency,category,month,return,level,mandates,managers",
        "GBP,LOW,2020-01-31,-0.008,99.2,3,3"
    )]
    [InlineData("returns", "manager,mandate,currency,month,return,portfolios", "Acme,Growth,GBP,2020-01-31,-0.008,1")]
    [InlineData(
        "mandates",
        "manager,mandate,currency,category,measured_category,volatility,max_drawdown",
        "Acme,Growth,GBP,LOW,LOW,0.0346410162,0.008"
    )]
    public async Task Each_table_starts_with_the_expected_columns(string table, string header, string first)
    {
        Array.ForEach(TestPlatform.ThreeManagers, manager =>
            folder.Write($"{manager}.csv", TrackRecord().WithPercentSigns(), manager)
        );

        var run = await CommandRun.Mpi("calc", folder.Root, "--table", table, "--format", "csv");

        Assert.Equal((0, ""), (run.Status, run.Error));
        Assert.StartsWith(header, run.Output.Split('\n')[0]);
        Assert.StartsWith(first, run.Output.Split('\n')[1]);
    }

    [Theory]
    [InlineData("manager-weight-cap=0%", "above 0% and at most 100%")]
    [InlineData("freeze-quarters=often", "not a valid value for freeze-quarters")]
    [InlineData("cap=25%", "manager-weight-cap")]
    public async Task A_wrong_methodology_value_is_a_usage_error(string value, string expected)
    {
        var run = await CommandRun.Mpi("calc", folder.Write("a.csv", TrackRecord()), "--set", value);

        Assert.Equal((2, ""), (run.Status, run.Output));
        Assert.Contains(expected, run.Error);
    }

    // Both files correct December 2024, so the result shows which one was processed last.
    [Theory]
    [InlineData("b.csv", "c.csv")]
    [InlineData("b.txt", "b-2.csv")]
    [InlineData("z-2025Q1.csv", "b-2025Q2.csv")]
    [InlineData("z.csv", "b 2025-q1.csv")]
    public async Task Files_are_ordered_by_the_quarter_in_their_name_or_dates_and_then_by_name(
        string earlier,
        string later
    )
    {
        var takeOn = folder.Write("a.csv", TrackRecord());

        var run = await Returns(folder.Write(later, December(0.03)), folder.Write(earlier, December(0.02)), takeOn);

        Assert.Equal(0.03, ReturnIn(run, "2024-12-31"));
    }

    [Fact]
    public async Task In_order_keeps_the_order_given()
    {
        string[] files =
        [
            folder.Write("a.csv", TrackRecord()),
            folder.Write("c.csv", December(0.03)),
            folder.Write("b.csv", December(0.02)),
        ];

        Assert.Equal(0.02, ReturnIn(await Returns([.. files, "--in-order"]), "2024-12-31"));
    }

    [Fact]
    public async Task A_file_that_ends_before_the_take_on_file_goes_directly_after_it()
    {
        folder.Write("early.csv", Series("P1", "2023-05", 0.02, 0.03));
        folder.Write("take-on.csv", TrackRecord());
        folder.Write("next.csv", [.. QuarterOf("2025Q1"), new Row("P1", M("2023-06"), 0.04)]);

        var run = await Returns(folder.Root);

        Assert.Equal((0, 0.02, 0.04), (run.Status, ReturnIn(run, "2023-05-31"), ReturnIn(run, "2023-06-30")));
    }

    [Theory]
    [InlineData("fix-2024Q4.csv", "MEDIUM")]
    [InlineData("fix-2025Q1.csv", "LOW")]
    public async Task A_quarter_is_approved_after_its_files_so_a_later_correction_does_not_change_its_categories(
        string correction,
        string category
    )
    {
        folder.Write("a-2024Q4.csv", TrackRecord());
        folder.Write(correction, TrackRecord(swing: Medium));

        var mandate = Assert.Single(
            (await CommandRun.Mpi("calc", folder.Root, "--table", "mandates", "--format", "json")).Rows
        );

        Assert.Equal((category, "MEDIUM"), ($"{mandate["category"]}", $"{mandate["measured_category"]}"));
    }

    [Fact]
    public async Task A_new_manager_joins_from_its_own_quarter_and_a_final_restatement_is_included()
    {
        foreach (var manager in TestPlatform.ThreeManagers)
        {
            folder.Write($"{manager}-1.csv", TrackRecord(), manager);
            folder.Write($"{manager}-2.csv", QuarterOf("2025Q1"), manager);
        }

        folder.Write("Damson.csv", TrackRecord(to: "2025-03"), "Damson");
        folder.Write("fix-2025Q2.csv", December(0.015));

        var months = (await CommandRun.Mpi("calc", folder.Root, "--format", "json")).Rows.TakeLast(4);

        Assert.Equal(
            [(0.013, 3), (-0.008, 4), (0.012, 4), (-0.008, 4)],
            months.Select(month => ((double)month["return"]!, (int)month["managers"]!))
        );
    }

    [Fact]
    public async Task The_register_gives_grades_names_and_units()
    {
        folder.Write("Register.csv", "Manager,Data Quality,Name,Unit,Notes\nA1,c,Acme,percent,A model\nbirch,B,,,\n");
        folder.Write("a.csv", TrackRecord(swing: 0.1));
        folder.Write("b.csv", TrackRecord(), "Birch");
        folder.Write("c.csv", TrackRecord(), "Cedar");

        var run = await CommandRun.Mpi("calc", folder.Root, "--table", "mandates", "--format", "json");

        Assert.Equal(
            ["A1 C LOW", "birch B LOW", "Cedar A LOW"],
            run.Rows.Select(row => $"{row["manager"]} {row["grade"]} {row["category"]}")
        );
        Assert.Contains("Cedar is not in the register", run.Error);
    }

    [Theory]
    [InlineData("Manager,Data Quality\nAcme,D\n", "line 2, Data Quality")]
    [InlineData("Manager,Data Quality\nAcme,A\nACME,B\n", "line 3, Manager")]
    [InlineData("Manager\nAcme\n", "'Data Quality' is missing")]
    public async Task A_faulty_register_stops_the_calculation(string register, string expectedError)
    {
        var run = await Returns(folder.Write("register.csv", register), folder.Write("a.csv", TrackRecord()));

        Assert.Equal((1, ""), (run.Status, run.Output));
        Assert.Contains(expectedError, run.Error);
    }

    [Fact]
    public async Task A_refused_file_is_named_and_the_rest_are_calculated()
    {
        folder.Write("a.csv", TrackRecord());
        folder.Write("b.csv", TrackRecord().In("2020-03", -1), "Birch");
        folder.Write("c.csv", "Dear operator, our file will follow.");
        folder.Write("d.csv", TrackRecord(), new string('x', 100));
        folder.Write("notes.pdf", "");

        var run = await Returns(folder.Root);

        Assert.Equal((1, 60), (run.Status, run.Rows.Count()));
        Assert.All(
            [
                "b.csv, line 4, Returns: error",
                "c.csv: refused",
                "d.csv: refused",
                "notes.pdf: warning: The file is skipped",
            ],
            words => Assert.Contains(words, run.Error)
        );
    }

    private static List<Row> December(double value) => [new Row("P1", M("2024-12"), value)];

    private static Task<CommandRun> Returns(params string[] arguments) =>
        CommandRun.Mpi(["calc", .. arguments, "--table", "returns", "--format", "json"]);

    private static double ReturnIn(CommandRun run, string month) =>
        (double)run.Rows.Single(row => $"{row["month"]}" == month)["return"]!;
}

namespace Mpi.UnitTests;

public sealed class RestatementTests
{
    private readonly TestPlatform platform = TestPlatform.Published();

    private ImmutableList<RestatedFigure> Changes => platform.Blobs.Load(platform.Drafts[0].Changes);

    private RestatedFigure Return => Assert.Single(Changes, change => change.Figure == "return");

    [Fact]
    public void A_correction_restates_its_months_return_and_the_levels_from_then_on()
    {
        var correction = Correct("2024-10", 0.012 + 0.003);

        Assert.Equal((M("2024-10"), 0.012, 0.013), (Return.Month, Return.Old, Return.New));
        Assert.Equal(
            ["2024-10", "2024-11", "2024-12"],
            Changes.Where(change => change.Figure == "level").Select(level => $"{level.Month}")
        );
        Assert.All(Changes, change => Assert.Equal([correction], change.Causes));
    }

    [Fact]
    public void The_published_figures_stand_until_a_new_version_supersedes_them()
    {
        var first = platform.Pipeline.Publication.Published!;
        Correct("2024-12", 0.015);
        Assert.Same(first, platform.Pipeline.Publication.Published);

        var second = platform.Approve();

        Assert.Equal(
            ("2024Q4-v2", first.Id, first.Hash, 2),
            ($"{second.Id}", second.Supersedes, second.PreviousHash, second.Sequence)
        );
        Assert.Equal(0.012, platform.Index(figures: first.Figures).Months[^1].Return);
        Assert.Equal(0.013, platform.Index(figures: second.Figures).Months[^1].Return);
        Assert.Empty(platform.Drafts);
    }

    // One of three mandates changes, so the index moves by a third as much.
    [Theory]
    [InlineData(0.0123, true)]
    [InlineData(0.0117, true)]
    [InlineData(0.012299, false)]
    public void A_change_is_material_from_a_hundredth_of_a_percentage_point(double corrected, bool material)
    {
        Correct("2024-12", corrected);

        Assert.Equal(material, Return.Material);
    }

    [Fact]
    public void Each_change_names_the_entries_that_moved_it_and_no_others()
    {
        var first = Correct("2024-10", 0.015);
        var other = Correct("2024-12", 0.015);
        platform.Decide(new FormDeclared(Growth, MandateForm.Fund));
        var second = Correct("2024-10", 0.018);

        Assert.Equal(
            [
                [first, second],
                [other],
            ],
            Changes.Where(change => change.Figure == "return").Select(change => change.Causes.ToArray())
        );
        Assert.Equal(
            [first, other, second],
            platform.Archive.Journal.Where(record => record.Restates).Select(record => record.Entry.Number)
        );
    }

    [Fact]
    public void A_correction_that_is_undone_leaves_no_restatement()
    {
        platform.Decide(new SubmissionVoided(Correct("2024-12", 0.015)));

        Assert.Empty(platform.Drafts);
    }

    [Fact]
    public void Voiding_a_published_correction_restates_back_to_the_first_figures()
    {
        var correction = Correct("2024-12", 0.015);
        platform.Approve();

        platform.Decide(new SubmissionVoided(correction));

        Assert.Equal(platform.Archive.Releases[0].Figures, platform.Approve().Figures);
    }

    [Fact]
    public void A_month_that_is_withdrawn_is_material()
    {
        platform.Decide(new RowsRetracted(M("2024-12"), M("2024-12"), "P1"));

        Assert.Equal((0.012, null, true), (Return.Old, Return.New, Return.Material));
    }

    [Fact]
    public void A_late_file_restates_the_quarter_that_was_published_without_it()
    {
        platform.Given(QuarterOf("2025Q1")).Given(QuarterOf("2025Q1"), "Birch");
        Assert.Equal(new Sufficiency(2, 1), platform.Approve().Sufficiency);

        platform.Given(QuarterOf("2025Q1"), "Cedar");

        Assert.Equal(
            [(null, -0.008), (null, 0.012), (null, -0.008)],
            Changes.Where(change => change.Figure == "return").Select(change => (change.Old, change.New!.Value))
        );
        Assert.Equal(new Sufficiency(3, 0), platform.Approve().Sufficiency);
    }

    [Fact]
    public void A_recalculation_that_changes_no_figure_creates_no_draft()
    {
        platform.Decide(new RecalculationRequested(), manager: null);

        Assert.Empty(platform.Drafts);
    }

    private long Correct(string month, double value) => platform.Send([new Row("P1", M(month), value)]).Number;
}

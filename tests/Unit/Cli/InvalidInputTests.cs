namespace Mpi.UnitTests;

/// <summary>The exit codes and error messages for invalid arguments and missing files.</summary>
public sealed class InvalidInputTests
{
    // A ~ stands for a folder that holds a.csv and the empty folder "empty".
    [Theory]
    [InlineData(2, "nonsense", "nonsense")]
    [InlineData(2, "FILE", "check")]
    [InlineData(2, "no option --intial", "calc", "~/a.csv", "--intial")]
    [InlineData(2, "not both", "check", "~/a.csv", "--initial", "--history", "~")]
    [InlineData(2, "table, csv, json", "check", "~/a.csv", "--format", "xml")]
    [InlineData(2, "indices, mandates, returns", "calc", "~/a.csv", "--table", "1")]
    [InlineData(2, "ends in .xlsx", "check", "~/a.csv", "--xlsx", "")]
    [InlineData(2, "ends in .xlsx", "check", "~/a.csv", "--xlsx", "~/a.csv")]
    [InlineData(2, "ends in .xlsx or .csv", "template", "")]
    [InlineData(2, "--column", "stats", "~/a.csv")]
    [InlineData(2, "cannot be a series", "stats", "~/a.csv", "--column", "")]
    [InlineData(2, "such as 2025-06-30", "stats", "~/a.csv", "--column", "Returns", "--to", "June")]
    [InlineData(1, "'Fund' is missing", "stats", "~/a.csv", "--column", "Fund")]
    [InlineData(1, "no return up to 1999-12", "stats", "~/a.csv", "--column", "Returns", "--to", "1999-12")]
    [InlineData(1, "There is no file", "check", "~/b.csv")]
    [InlineData(1, "There is no file", "check", "")]
    [InlineData(1, "There is no file", "calc", "~/a.csv", "~/b.csv")]
    [InlineData(1, "There is no file", "check", "~/a.csv", "--history", "~/b")]
    [InlineData(1, "There is no file", "stats", "~/b.csv", "--column", "Fund")]
    [InlineData(1, "is a folder", "check", "~")]
    [InlineData(1, "no file to read", "calc", "~/empty")]
    [InlineData(1, "b.xlsx", "template", "~/nowhere/b.xlsx")]
    [InlineData(1, "b.zip", "audit", "verify", "~/b.zip")]
    public async Task Invalid_input_gives_an_exit_code_and_a_message_without_a_stack_trace(
        int status,
        string expectedError,
        params string[] arguments
    )
    {
        using var folder = new TemporaryFolder();
        folder.Write("a.csv", TrackRecord());
        Directory.CreateDirectory(folder.PathOf("empty"));

        var run = await CommandRun.Mpi([.. arguments.Select(argument => argument.Replace("~", folder.Root))]);

        Assert.Equal((status, ""), (run.Status, run.Output));
        Assert.Contains(expectedError, run.Error);
        Assert.DoesNotContain("Exception", run.Error);
    }
}

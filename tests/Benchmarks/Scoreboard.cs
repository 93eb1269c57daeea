namespace Mpi.Bench;

/// <summary>Prints each figure as it comes, as a row of a Markdown table.</summary>
internal sealed class Scoreboard(TextWriter output)
{
    public void Begin() => output.WriteLine("| Measure | Result | Limit | |\n|---|---:|---:|---|");

    public void Note(string measure, double value, string unit) =>
        output.WriteLine($"| {measure} | {Show(value, unit)} | | |");

    public void Judge(string measure, double value, double limit, string unit) =>
        output.WriteLine(
            $"| {measure} | {Show(value, unit)} | {Show(limit, unit)} | {(value <= limit ? "met" : "missed")} |"
        );

    private static string Show(double value, string unit) => value >= 100 ? $"{value:N0} {unit}" : $"{value:G3} {unit}";
}

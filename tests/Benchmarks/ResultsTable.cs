namespace Mpi.Bench;

/// <summary>Prints each figure as it comes, as a row of a Markdown table.</summary>
internal sealed class ResultsTable(TextWriter output)
{
    public void WriteHeader() => output.WriteLine("| Measure | Result | Limit | |\n|---|---:|---:|---|");

    public void Add(string measure, double value, string unit) =>
        output.WriteLine($"| {measure} | {Format(value, unit)} | | |");

    public void AddWithLimit(string measure, double value, double limit, string unit) =>
        output.WriteLine(
            $"| {measure} | {Format(value, unit)} | {Format(limit, unit)} | {(value <= limit ? "met" : "missed")} |"
        );

    private static string Format(double value, string unit) =>
        value >= 100 ? $"{value:N0} {unit}" : $"{value:G3} {unit}";
}

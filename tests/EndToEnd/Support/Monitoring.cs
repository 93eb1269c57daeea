using System.Text.RegularExpressions;

namespace Mpi.EndToEndTests;

/// <summary>One sample from a Prometheus metrics page.</summary>
internal sealed record Sample(string Metric, string Labels, double Value)
{
    public bool Is(string metric, string labels, double value) =>
        (Metric, Value) == (metric, value) && Labels.Contains(labels);
}

/// <summary>
/// Checks the queries in <c>deploy/monitoring</c> against the metrics that running services expose to Prometheus.
/// </summary>
internal static partial class Monitoring
{
    public static async Task<List<Sample>> ScrapeAsync(IEnumerable<string> addresses)
    {
        using var client = new HttpClient();
        var pages = await Task.WhenAll(
            addresses.Select(address => client.GetStringAsync($"{address}/metrics", TestTimeout.Token))
        );
        return
        [
            .. from line in pages.SelectMany(page => SampleLine().Matches(page))
            select new Sample(line.Groups[1].Value, line.Groups[2].Value, double.Parse(line.Groups[3].Value)),
        ];
    }

    /// <summary>
    /// Asserts that each metric in a query is emitted, with the label values that the query selects and the labels that
    /// it groups by.
    /// </summary>
    public static void AssertQueriesMatchSamples(string file, List<Sample> samples)
    {
        var queries = Query().Matches(File.ReadAllText(Path.Combine(AppContext.BaseDirectory, "monitoring", file)));
        Assert.NotEmpty(queries);
        Assert.All(queries.Select(query => query.Groups[1].Value.Replace("\\\"", "\"")), query =>
        {
            var selectors = Selector().Matches(Grouping().Replace(query, ""));
            Assert.NotEmpty(selectors);
            var selected = selectors
                .SelectMany(selector =>
                {
                    var found = samples.FindAll(sample =>
                        sample.Metric == selector.Groups[1].Value
                        && selector.Groups[2].Value.Split(',').All(sample.Labels.Contains)
                    );
                    Assert.True(found.Count > 0, $"Nothing emits {selector}.");
                    return found;
                })
                .ToList();

            // Prometheus itself adds the instance.
            Assert.All(
                Grouping().Matches(query).SelectMany(labels => labels.Groups[1].Value.Split(", ")).Except(["instance"]),
                label => Assert.Contains(selected, sample => sample.Labels.Contains($"{label}="))
            );
        });
    }

    [GeneratedRegex(@"^(\w+)\{(.*)\} ([-+.\deE]+)", RegexOptions.Multiline)]
    private static partial Regex SampleLine();

    [GeneratedRegex("""expr"?: "?(.+?)(?:",.*)?$""", RegexOptions.Multiline)]
    private static partial Regex Query();

    [GeneratedRegex(@"\b(?:by|on) \(([^)]*)\)")]
    private static partial Regex Grouping();

    /// <summary>A word that is neither a function nor an operator, with its labels if it has any.</summary>
    [GeneratedRegex(@"\b(?!unless\b)([a-z]\w*)\b(?! *\()(?:\{([^}]*)\})?")]
    private static partial Regex Selector();
}

using Mpi.Validation.Domain;

namespace Mpi.UnitTests;

public sealed class RuleCatalogTests
{
    private static readonly Dictionary<string, (RuleExample Example, Severity Severity)> Examples = RuleExample
        .Errors.Concat(SourceExamples.Errors)
        .Select(example => (example, Severity.Error))
        .Concat(RuleExample.Warnings.Concat(SourceExamples.Warnings).Select(example => (example, Severity.Warning)))
        .Concat(RuleExample.Notes.Concat(SourceExamples.Notes).Select(example => (example, Severity.Note)))
        .ToDictionary(pair => $"{pair.example.Rule} in {pair.example.Source}");

    public static TheoryData<string> Codes => [.. Examples.Keys];

    [Fact]
    public void Every_rule_has_an_example() =>
        Assert.Equal(Examples.Keys.Order(), RuleCatalog.Rules.Select(rule => $"{rule.Code} in {KindOf(rule)}").Order());

    [Fact]
    public void Every_rule_class_is_in_the_catalog() =>
        Assert.Equal(
            typeof(Rule)
                .Assembly.GetTypes()
                .Where(type => type.IsSubclassOf(typeof(Rule)) && !type.IsAbstract)
                .Select(type => type.Name)
                .Order(),
            RuleCatalog.Rules.Select(rule => rule.GetType().Name).Distinct().Order()
        );

    [Fact]
    public void Every_rule_is_in_the_managers_guide_with_its_severity()
    {
        var sections = File.ReadAllText(TemporaryFolder.Shipped("docs/file-format.md")).Split("\n### ");

        Assert.All(RuleCatalog.Rules, rule =>
            Assert.Contains(
                $"| `{rule.Code}` |",
                sections.Single(text => text.StartsWith($"{rule.Severity}s", StringComparison.Ordinal))
            )
        );
    }

    [Theory]
    [MemberData(nameof(Codes))]
    public void A_broken_rule_is_reported_at_its_line_and_column(string rule)
    {
        var (example, severity) = Examples[rule];

        var sent = example.Send(new TestPlatform(), true);

        var finding = sent.SingleFinding(example.Rule);
        Assert.Equal((severity, example.Line, example.Column), (finding.Severity, finding.Line, finding.Column));
        Assert.Contains(example.ExpectedText, finding.Message);
        Assert.Equal(
            severity == Severity.Error ? (Outcome.Refused, 1) : (Outcome.Accepted, 0),
            (sent.Outcome, sent.Validation.Errors)
        );
    }

    [Theory]
    [MemberData(nameof(Codes))]
    public void A_near_miss_is_not_reported(string rule)
    {
        var sent = Examples[rule].Example.Send(new TestPlatform(), false);

        Assert.DoesNotContain(Examples[rule].Example.Rule, sent.Rules);
        Assert.Equal(Outcome.Accepted, sent.Outcome);
    }

    [Fact]
    public void Ordinary_files_have_no_findings()
    {
        var platform = new TestPlatform();

        Assert.Equal(["assumed-unit"], platform.Send(TrackRecord()).Rules);
        Assert.Empty(platform.Send(QuarterOf("2025Q1")).Rules);
        Assert.Empty(platform.Send(TrackRecord(to: "2025-06", months: 66)).Rules);
        Assert.Empty(new TestPlatform().Send(TestValuations.Csv(TestValuations.TrackRecord())).Rules);
    }

    private static Source KindOf(Rule rule) =>
        rule switch
        {
            Rule<ValuationFile> => Source.Valuations,
            Rule<HoldingsFile> => Source.Holdings,
            Rule<LiabilityFile> => Source.Liabilities,
            _ => Source.Reported,
        };
}

using System.Text.Json.Nodes;
using Mpi.FileWriting;
using Mpi.History;
using Mpi.Performance;
using Mpi.Publication.Domain;
using Mpi.Storage;

namespace Mpi.Cli;

/// <summary>The tables that commands with a server and without one both show.</summary>
internal static class CommonSheets
{
    /// <summary>One line for each index, as it stands at the end of a release's quarter.</summary>
    public static Sheet Headlines(IEnumerable<IndexFigures> indices) =>
        Sheet.Of(
            indices,
            ("currency", index => index.Currency),
            ("category", index => index.Category),
            ("month", index => Last(index) is { } last ? Month.Of(last.Month) : null),
            ("level", index => Last(index)?.Level),
            ("3m", index => Rate.Of(index.Over("3m")?.CumulativeReturn)),
            ("1y", index => Rate.Of(index.Over("1y")?.CumulativeReturn)),
            ("3y_annualised", index => Rate.Of(index.Over("3y")?.AnnualisedReturn)),
            ("3y_volatility", index => Rate.Of(index.Over("3y")?.Volatility)),
            ("mandates", index => Last(index)?.Mandates ?? 0),
            ("managers", index => Last(index)?.Managers ?? 0)
        );

    public static Sheet Mandates(IEnumerable<IndexConstituent> peers, Quarter quarter) =>
        Sheet.Of(
            peers,
            ("manager", peer => peer.Manager),
            ("mandate", peer => peer.Mandate.Name),
            ("currency", peer => peer.Mandate.Currency),
            ("category", peer => peer.CategoryIn(quarter)),
            ("measured_category", peer => peer.Risk.Latest?.Category),
            ("volatility", peer => Rate.Of(peer.Risk.Latest?.Volatility)),
            ("max_drawdown", peer => Rate.Of(peer.Risk.Latest?.Drawdown)),
            ("measured_to", peer => peer.Risk.Latest?.Month),
            ("grade", peer => peer.Risk.Standing.GradeIn(quarter)),
            ("form", peer => peer.Risk.Standing.Form),
            ("recommended_category", peer => peer.RecommendationIn(quarter)?.To),
            ("note", peer => peer.RecommendationIn(quarter)?.Because ?? peer.Risk.UnmeasuredBecause)
        );

    public static Sheet Returns(IEnumerable<IndexConstituent> peers) =>
        Sheet.Of(
            from peer in peers
            from month in peer.Returns.Months
            select (peer, month),
            ("manager", row => row.peer.Manager),
            ("mandate", row => row.peer.Mandate.Name),
            ("currency", row => row.peer.Mandate.Currency),
            ("month", row => row.month.Month),
            ("return", row => new Rate(row.month.Return)),
            ("portfolios", row => row.month.Portfolios)
        );

    public static Sheet Changes(IEnumerable<RestatedFigure> changes) =>
        Sheet.Of(
            changes,
            ("currency", change => change.Currency),
            ("category", change => change.Category),
            ("figure", change => change.Figure),
            ("month", change => change.Month),
            ("old", change => Figure(change, change.Old)),
            ("new", change => Figure(change, change.New)),
            ("material", change => change.Figure == "return" ? change.Material : null),
            ("caused_by_entries", change => string.Join(" ", change.Causes))
        );

    /// <summary>Shows a file's verdict, how it was read, and every finding.</summary>
    /// <returns>The exit code.</returns>
    public static int ShowVerdict(this CommandContext call, string name, FileValidationResult verdict, Report report)
    {
        var accepted = verdict.Outcome is Outcome.Accepted or Outcome.Unchanged;
        var findings = FindingOutput.Sheet(report.Findings, withSubject: false);
        var json = (JsonObject)
            Sheet
                .Record(
                    ("accepted", accepted),
                    ("outcome", verdict.Outcome),
                    ("quarter", verdict.Quarter),
                    ("rows", verdict.Rows),
                    ("reading", report.Reading)
                )
                .ToJson();
        json["findings"] = findings.ToJson();

        if (call.Format == Format.Table)
        {
            call.Tell(
                $"{name}: {CommandSyntax.Word(verdict.Outcome)}. "
                    + $"Rows: {verdict.Rows:N0}, errors: {verdict.Errors:N0}, warnings: {verdict.Warnings:N0}."
            );
            report.Reading.ForEach(sentence => call.Tell($"  {sentence}"));
        }

        call.Show(findings, json);
        return accepted ? Tool.Done : Tool.Refused;
    }

    private static IndexMonth? Last(IndexFigures index) => index.Months is [.., var last] ? last : null;

    private static object? Figure(RestatedFigure change, double? value) =>
        change.Figure.Split(' ')[^1] switch
        {
            "level" => value,
            "mandates" or "managers" => (int?)value,
            _ => Rate.Of(value),
        };
}

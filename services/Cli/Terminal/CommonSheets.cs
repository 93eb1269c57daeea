using System.Text.Json.Nodes;
using Mpi.FileWriting;
using Mpi.Performance;
using Mpi.Publication.Domain;

namespace Mpi.Cli;

/// <summary>The result tables that are shared by offline commands and commands that call the portal.</summary>
internal static class CommonSheets
{
    /// <summary>One row for each index, with its figures at the end of a release's quarter.</summary>
    public static Sheet Headlines(IEnumerable<IndexFigures> indices) =>
        Sheet.Of(
            indices,
            ("currency", index => index.Currency),
            ("category", index => index.Category),
            ("month", index => LastMonth(index) is { } last ? Month.Of(last.Month) : null),
            ("level", index => LastMonth(index)?.Level),
            ("3m", index => Rate.Of(index.TrailingFor("3m")?.CumulativeReturn)),
            ("1y", index => Rate.Of(index.TrailingFor("1y")?.CumulativeReturn)),
            ("3y_annualised", index => Rate.Of(index.TrailingFor("3y")?.AnnualisedReturn)),
            ("3y_volatility", index => Rate.Of(index.TrailingFor("3y")?.Volatility)),
            ("mandates", index => LastMonth(index)?.Mandates ?? 0),
            ("managers", index => LastMonth(index)?.Managers ?? 0)
        );

    /// <summary>One row for each mandate, with its risk category in the quarter and any recommended move.</summary>
    public static Sheet Mandates(IEnumerable<IndexConstituent> constituents, Quarter quarter) =>
        Sheet.Of(
            constituents,
            ("manager", constituent => constituent.Manager),
            ("mandate", constituent => constituent.Mandate.Name),
            ("currency", constituent => constituent.Mandate.Currency),
            ("category", constituent => constituent.CategoryIn(quarter)),
            ("measured_category", constituent => constituent.Risk.Latest?.Category),
            ("volatility", constituent => Rate.Of(constituent.Risk.Latest?.Volatility)),
            ("max_drawdown", constituent => Rate.Of(constituent.Risk.Latest?.Drawdown)),
            ("measured_to", constituent => constituent.Risk.Latest?.Month),
            ("grade", constituent => constituent.Risk.Standing.GradeIn(quarter)),
            ("form", constituent => constituent.Risk.Standing.Form),
            ("recommended_category", constituent => constituent.RecommendationIn(quarter)?.To),
            ("note", constituent =>
                constituent.RecommendationIn(quarter)?.Because ?? constituent.Risk.UnmeasuredBecause
            )
        );

    /// <summary>One row for each mandate and month.</summary>
    public static Sheet Returns(IEnumerable<IndexConstituent> constituents) =>
        Sheet.Of(
            from constituent in constituents
            from month in constituent.Returns.Months
            select (constituent, month),
            ("manager", row => row.constituent.Manager),
            ("mandate", row => row.constituent.Mandate.Name),
            ("currency", row => row.constituent.Mandate.Currency),
            ("month", row => row.month.Month),
            ("return", row => new Rate(row.month.Return)),
            ("portfolios", row => row.month.Portfolios)
        );

    /// <summary>One row for each restated figure, with the journal entries that caused the change.</summary>
    public static Sheet Changes(IEnumerable<RestatedFigure> changes) =>
        Sheet.Of(
            changes,
            ("currency", change => change.Currency),
            ("category", change => change.Category),
            ("figure", change => change.Figure),
            ("month", change => change.Month),
            ("old", change => TypedValue(change, change.Old)),
            ("new", change => TypedValue(change, change.New)),
            ("material", change => change.Figure == "return" ? change.Material : null),
            ("caused_by_entries", change => string.Join(" ", change.Causes))
        );

    /// <summary>Shows whether a file was accepted, how it was read, and every finding.</summary>
    /// <returns>The exit code.</returns>
    public static int ShowValidationResult(
        this CommandContext context,
        string name,
        FileValidationResult result,
        Report report
    )
    {
        var accepted = result.Outcome is Outcome.Accepted or Outcome.Unchanged;
        var findings = FindingOutput.Sheet(report.Findings, withSubject: false);
        var summary = Sheet.Record(
            ("accepted", accepted),
            ("outcome", result.Outcome),
            ("quarter", result.Quarter),
            ("rows", result.Rows),
            ("reading", report.Reading)
        );
        var json = (JsonObject)summary.ToJson();
        json["findings"] = findings.ToJson();

        if (context.Format == Format.Table)
        {
            context.WriteNote(
                $"{name}: {CommandSyntax.FormatValue(result.Outcome)}. "
                    + $"Rows: {result.Rows:N0}, errors: {result.Errors:N0}, warnings: {result.Warnings:N0}."
            );
            report.Reading.ForEach(sentence => context.WriteNote($"  {sentence}"));
        }

        context.WriteResult(findings, json);
        return accepted ? Tool.ExitSuccess : Tool.ExitRefused;
    }

    private static IndexMonth? LastMonth(IndexFigures index) => index.Months is [.., var last] ? last : null;

    /// <summary>Types a value as a level, a count or a rate, according to the last word of the figure's name.</summary>
    private static object? TypedValue(RestatedFigure change, double? value) =>
        change.Figure.Split(' ')[^1] switch
        {
            "level" => value,
            "mandates" or "managers" => (int?)value,
            _ => Rate.Of(value),
        };
}

using System.Text.Json.Nodes;
using Mpi.FileWriting;
using Mpi.History;

namespace Mpi.Cli;

/// <summary>
/// Writes findings to standard error, to JSON output and to the workbook. Every command reports its findings through
/// this class.
/// </summary>
internal static class FindingOutput
{
    public static readonly Option<bool> WithFindings = CommandSyntax.Option<bool>(
        "--with-findings",
        "With --format json, writes an object with \"rows\" and all \"findings\" instead of a list of rows."
    );

    private const int DefaultMaxPerRule = 10;

    /// <summary>Writes findings to standard error, with repeats grouped, and keeps them all for the result.</summary>
    /// <param name="subject">The file, composite or model that the findings are about.</param>
    /// <param name="maxPerRule">Limits how many findings of one rule are written to standard error.</param>
    public static void Report(
        this CommandContext context,
        string subject,
        IEnumerable<Finding> findings,
        int maxPerRule = DefaultMaxPerRule
    )
    {
        var reported = findings
            .Select(finding => AddOptionHint(context, finding with { Subject = finding.Subject ?? subject }))
            .ToList();
        context.Findings.AddRange(reported);
        foreach (var finding in FindingText.Group(reported, maxPerRule))
            context.WriteStatus(FindingText.Line(finding));
    }

    /// <summary>Reports a file's errors if it has any, and otherwise its warnings and notes.</summary>
    /// <exception cref="FileRefusedException">The file has errors.</exception>
    public static void ReportAndThrowOnErrors(
        this CommandContext context,
        string path,
        IReadOnlyCollection<Finding> findings
    )
    {
        var errors = findings.Where(finding => finding.Severity == Severity.Error).ToList();
        context.Report(path, errors.Count > 0 ? errors : findings);
        if (errors.Count > 0)
            throw new FileRefusedException();
    }

    /// <summary>Writes the result, and adds the findings reported so far to JSON output.</summary>
    /// <param name="json">The value to write as JSON in place of the sheet's rows.</param>
    public static int ShowWithFindings(this CommandContext context, Sheet sheet, JsonNode? json = null) =>
        context.WriteResult(
            sheet,
            context.Format == Format.Json ? AttachFindings(context, json ?? sheet.ToJson()) : null
        );

    public static Sheet Sheet(IEnumerable<Finding> findings, bool withSubject = true)
    {
        (string, Func<Finding, object?>)[] subjectColumn = withSubject ? [("subject", finding => finding.Subject)] : [];
        return FileWriting.Sheet.Of(
            findings,
            [
                ("severity", finding => finding.Severity),
                ("rule", finding => finding.Rule),
                .. subjectColumn,
                ("part", finding => finding.Part),
                ("line", finding => finding.Line),
                ("column", finding => finding.Column),
                ("value", finding => finding.Value),
                ("message", finding => finding.Message),
            ]
        );
    }

    /// <summary>
    /// Adds the findings to a JSON result. Scripts rely on a list of rows staying a list, so without
    /// <c>--with-findings</c> each row is given the findings' rule codes instead.
    /// </summary>
    private static JsonNode AttachFindings(CommandContext context, JsonNode json)
    {
        if (json is JsonArray rows && !context.Get(WithFindings))
        {
            var codes = context.Findings.Select(finding => finding.Rule).Distinct().ToList();
            foreach (var row in rows)
                row!["findings"] = new JsonArray([.. codes.Select(code => JsonValue.Create(code))]);
            return rows;
        }

        var record = json as JsonObject ?? new JsonObject { ["rows"] = json };
        record["findings"] = Sheet(context.Findings).ToJson();
        return record;
    }

    /// <summary>
    /// Suggests <c>--date-order</c> in a finding about ambiguous dates, if the command has that option. The file reader
    /// cannot do this, because it does not know which command called it.
    /// </summary>
    private static Finding AddOptionHint(CommandContext context, Finding finding) =>
        finding.Rule is "ambiguous-date" or "assumed-date-order" && context.Has(ReadingOptions.DateOrder)
            ? finding with
            {
                Message = $"{finding.Message} Or specify their order with --date-order.",
            }
            : finding;
}

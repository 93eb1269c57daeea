using System.Text.Json.Nodes;
using Mpi.FileReading;
using Mpi.FileWriting;
using Mpi.History;
using Mpi.Storage;

namespace Mpi.Cli;

/// <summary>The one path by which findings reach a command's user: standard error, JSON and the workbook.</summary>
internal static class FindingOutput
{
    public static readonly Option<bool> WithFindings = CommandSyntax.Option<bool>(
        "--with-findings",
        "Makes the JSON an object with \"rows\" and every one of the \"findings\", in place of a list of rows."
    );

    private const int MostSaidOfARule = 10;

    /// <summary>Writes findings to standard error, with repeats grouped, and keeps them all for the result.</summary>
    /// <param name="subject">The file, composite or model that they are about.</param>
    public static void Report(
        this CommandContext call,
        string subject,
        IEnumerable<Finding> findings,
        int mostOfARule = MostSaidOfARule
    )
    {
        var fresh = findings
            .Select(finding => WithOption(call, finding with { Subject = finding.Subject ?? subject }))
            .ToList();
        call.Findings.AddRange(fresh);
        foreach (var finding in FindingText.Group(fresh, mostOfARule))
            call.Say(FindingText.Line(finding));
    }

    /// <summary>Reports a file's errors if it has any, and otherwise its warnings and notes.</summary>
    /// <exception cref="FileRefusedException">It has errors.</exception>
    public static void Accept(this CommandContext call, string path, IReadOnlyCollection<Finding> findings)
    {
        var errors = findings.Where(finding => finding.Severity == Severity.Error).ToList();
        call.Report(path, errors.Count > 0 ? errors : findings);
        if (errors.Count > 0)
            throw new FileRefusedException();
    }

    /// <summary>Shows figures with the findings that bear on them.</summary>
    /// <param name="json">What JSON holds, where that is more than the sheet's rows.</param>
    public static int ShowWithFindings(this CommandContext call, Sheet sheet, JsonNode? json = null) =>
        call.Show(sheet, call.Format == Format.Json ? Attach(call, json ?? sheet.ToJson()) : null);

    public static Sheet Sheet(IEnumerable<Finding> findings, bool withSubject = true) =>
        FileWriting.Sheet.Of(
            findings,
            [
                ("severity", finding => finding.Severity),
                ("rule", finding => finding.Rule),
                .. withSubject
                    ? new (string, Func<Finding, object?>)[] { ("subject", finding => finding.Subject) }
                    : [],
                ("part", finding => finding.Part),
                ("line", finding => finding.Line),
                ("column", finding => finding.Column),
                ("value", finding => finding.Value),
                ("message", finding => finding.Message),
            ]
        );

    /// <remarks>Programs rely on a list of rows staying a list, so each of its rows is given the findings' codes instead.</remarks>
    private static JsonNode Attach(CommandContext call, JsonNode json)
    {
        if (json is JsonArray rows && !call.Get(WithFindings))
        {
            var codes = call.Findings.Select(finding => finding.Rule).Distinct().ToList();
            foreach (var row in rows)
                row!["findings"] = new JsonArray([.. codes.Select(code => JsonValue.Create(code))]);
            return rows;
        }

        var record = json as JsonObject ?? new JsonObject { ["rows"] = json };
        record["findings"] = Sheet(call.Findings).ToJson();
        return record;
    }

    /// <summary>The reader does not know which options a command has, so the one that settles its doubt is named here.</summary>
    private static Finding WithOption(CommandContext call, Finding finding) =>
        finding.Rule is "ambiguous-date" or "assumed-date-order" && call.Has(ReadingOptions.DateOrder)
            ? finding with
            {
                Message = $"{finding.Message} Or say which order they are in with --date-order.",
            }
            : finding;
}

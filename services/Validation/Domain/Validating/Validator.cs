using Mpi.FileReading;
using Mpi.SeriesFiles;
using Mpi.Storage;

namespace Mpi.Validation.Domain;

/// <summary>Reads one file and applies every rule to it. A single error refuses the whole file.</summary>
internal static class Validator
{
    private const int MaxFindingsPerRule = 1000;
    private const int MaxValueLength = 200;

    /// <param name="sourceTable">The file's table, if the caller has already read it.</param>
    /// <param name="waivesErrors">Whether to report the errors that leave the rows usable as warnings.</param>
    public static FileValidationResult Validate(
        JournalEntry entry,
        ValidationContext context,
        BlobStore blobs,
        SourceTable? sourceTable = null,
        bool waivesErrors = false
    ) => ReadAndCheck(entry, context, blobs, sourceTable, waivesErrors) with { Engine = context.Rules.Version };

    private static FileValidationResult ReadAndCheck(
        JournalEntry entry,
        ValidationContext context,
        BlobStore blobs,
        SourceTable? sourceTable,
        bool waivesErrors
    )
    {
        var (sent, rules) = ((FileSent)entry.Input, context.Rules);
        if (sent.Checksum == Checksum.Differs)
        {
            return Refuse(
                new Finding(
                    Severity.Error,
                    "checksum",
                    "The file does not match the checksum in its .sha256 file. Send both files again."
                )
            );
        }

        if (sent.Fault is { } fault)
            return Refuse(fault);

        if (sent.Original == context.LatestAccepted)
        {
            var note = new Finding(
                Severity.Note,
                "same-file",
                "The file is the same as your last one, and changes nothing."
            );
            return CreateResult(entry, Outcome.Unchanged, [note], [], blobs);
        }

        using var workspace = new ColumnBuffers();
        sourceTable ??= SourceTable.Read(sent, blobs, new SourceReadOptions { Rules = rules }, workspace);
        var rowCount = sourceTable.Table.Rows;
        var findings = TableFindings.Errors(sourceTable.Table);
        if (!rules.IsVersion1)
            findings.AddRange(TableFindings.Assumptions(sourceTable.Table));
        if (rules.Has(EngineFix.MissingMarkers))
            sourceTable = sourceTable.WithoutMissingReturns(findings);

        var table = sourceTable.Table;
        string[] readingNotes =
        [
            .. sent.Decrypted is null ? [] : new[] { "The encrypted ZIP was opened with your password." },
            .. table.Conventions,
        ];
        if (!table.HasRows)
            return CreateResult(entry, Outcome.Refused, findings, readingNotes, blobs) with
            {
                Source = sourceTable.Source,
            };

        var file = sourceTable.Open(entry, context, blobs);
        var brokenRules = new List<Rule>();
        foreach (var rule in RuleCatalog.For(rules))
        {
            var ruleFindings = Apply(rule, file);
            if (ruleFindings.Count == 0)
                continue;

            brokenRules.Add(rule);
            var waived = waivesErrors && rule.CanBeWaived;
            findings.AddRange(waived ? ruleFindings.Select(EarlierAcceptance.AsWarning) : ruleFindings);
        }

        var accepted = !findings.Exists(finding => finding.Severity == Severity.Error);
        var outcome = accepted ? Outcome.Accepted : Outcome.Refused;

        // A truncated workbook or archive fails to open, but a truncated text file can still look valid.
        var isPlainText = table.Parts is [""];
        var result = CreateResult(entry, outcome, findings, readingNotes.Concat(file.Reading), blobs) with
        {
            Source = sourceTable.Source,
            Quarter = file.LastMonth is null ? null : file.Quarter,
            Rows = rowCount,
            Late = brokenRules.Exists(rule => rule is FileShouldBeOnTime),
            NeedsAcknowledgement =
                accepted
                && isPlainText
                && sent.Checksum != Checksum.Matches
                && brokenRules.Exists(rule => rule.SuggestsTruncation(file)),
        };
        return accepted ? file.StoreRows(result) : result;

        FileValidationResult Refuse(Finding finding) => CreateResult(entry, Outcome.Refused, [finding], [], blobs);
    }

    /// <summary>The result for a file that an operator has voided.</summary>
    public static FileValidationResult Void(JournalEntry file, JournalEntry voiding, BlobStore blobs)
    {
        var note = new Finding(Severity.Note, "voided", $"The operator has voided this file: {voiding.Reason}");
        return CreateResult(file, Outcome.Voided, [note], [], blobs) with { Engine = EngineRules.Of(voiding).Version };
    }

    /// <summary>The result for a file whose journal entry an operator has abandoned.</summary>
    public static FileValidationResult Abandon(JournalEntry file, string? reason, BlobStore blobs)
    {
        var note = new Finding(
            Severity.Note,
            "voided",
            $"The operator has abandoned this file, so none of it is used: {reason}"
        );
        return CreateResult(file, Outcome.Voided, [note], [], blobs);
    }

    private static List<Finding> Apply(Rule rule, SubmittedFile file)
    {
        List<Finding> findings =
        [
            .. rule.Apply(file)
                .Take(MaxFindingsPerRule + 1)
                .Select(violation => ToFinding(rule, violation, file.Table)),
        ];
        if (findings.Count > MaxFindingsPerRule)
        {
            findings[^1] = new Finding(
                rule.Severity,
                rule.Code,
                $"Only the first {MaxFindingsPerRule:N0} findings of this kind are listed."
            );
        }
        return findings;
    }

    /// <summary>
    /// Adds the rule's code and severity and the position in the file, and makes the text safe to print.
    /// </summary>
    private static Finding ToFinding(Rule rule, RuleViolation violation, Table table)
    {
        var part = violation.Row is { } row ? table.Parts[table.PartOf(row)] : "";
        return new Finding(rule.Severity, rule.Code, Names.Printable(violation.Message))
        {
            Part = part is "" ? null : Names.Printable(part),
            Line = violation.Row is null ? violation.Line : table.LineOf(violation.Row.Value),
            Column = violation.Column?.Name,
            Value = violation.Value is { } value
                ? Names.Printable(string.Concat(value.EnumerateRunes().Take(MaxValueLength)))
                : null,
        };
    }

    private static FileValidationResult CreateResult(
        JournalEntry entry,
        Outcome outcome,
        List<Finding> findings,
        IEnumerable<string> readingNotes,
        BlobStore blobs
    )
    {
        var ordered = findings
            .OrderBy(finding => finding.Severity)
            .ThenBy(finding => finding.Part, StringComparer.Ordinal)
            .ThenBy(finding => finding.Line ?? int.MaxValue);
        return new FileValidationResult(
            entry.Number,
            outcome,
            Engine.Version,
            blobs.Store(new Report([.. ordered], [.. readingNotes]))
        )
        {
            Errors = findings.Count(finding => finding.Severity == Severity.Error),
            Warnings = findings.Count(finding => finding.Severity == Severity.Warning),
        };
    }
}

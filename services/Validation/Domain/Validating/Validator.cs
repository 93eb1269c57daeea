using Mpi.FileReading;
using Mpi.SeriesFiles;
using Mpi.Storage;

namespace Mpi.Validation.Domain;

/// <summary>Reads one file and applies every rule. Any error refuses it whole.</summary>
internal static class Validator
{
    private const int MostFindingsOfARule = 1000;
    private const int LongestValue = 200;

    /// <param name="read">The file's table, if the caller has already read it.</param>
    /// <param name="waivesErrors">Whether errors that leave the rows usable are only warnings.</param>
    public static FileValidationResult Validate(
        JournalEntry entry,
        ValidationContext background,
        BlobStore blobs,
        SourceTable? read = null,
        bool waivesErrors = false
    ) => Judge(entry, background, blobs, read, waivesErrors) with { Engine = background.Rules.Version };

    private static FileValidationResult Judge(
        JournalEntry entry,
        ValidationContext background,
        BlobStore blobs,
        SourceTable? read,
        bool waivesErrors
    )
    {
        var (sent, rules) = ((FileSent)entry.Input, background.Rules);
        if (sent.Checksum == Checksum.Differs)
        {
            return Refuse(
                new Finding(
                    Severity.Error,
                    "checksum",
                    "The file is not the one that its .sha256 file describes. Send both again."
                )
            );
        }

        if (sent.Fault is { } fault)
            return Refuse(fault);

        if (sent.Original == background.LatestAccepted)
        {
            var note = new Finding(
                Severity.Note,
                "same-file",
                "The file is the same as your last one, and changes nothing."
            );
            return Conclude(entry, Outcome.Unchanged, [note], [], blobs);
        }

        using var workspace = new ColumnBuffers();
        read ??= SourceTable.Read(sent, blobs, new SourceReadOptions { Rules = rules }, workspace);
        var rows = read.Table.Rows;
        var findings = TableFindings.Errors(read.Table);
        if (!rules.IsVersion1)
            findings.AddRange(TableFindings.Assumptions(read.Table));
        if (rules.Has(EngineFix.MissingMarkers))
            read = read.WithoutMissingReturns(findings);

        var table = read.Table;
        string[] reading =
        [
            .. sent.Decrypted is null ? [] : new[] { "An encrypted ZIP, opened with your password." },
            .. table.Conventions,
        ];
        if (!table.Readable)
            return Conclude(entry, Outcome.Refused, findings, reading, blobs) with { Source = read.Source };

        var file = read.Open(entry, background, blobs);
        var broken = RuleCatalog
            .For(rules)
            .Select(rule => (Rule: rule, Findings: Apply(rule, file)))
            .Where(rule => rule.Findings.Count > 0)
            .ToList();
        findings.AddRange(
            broken.SelectMany(rule =>
                waivesErrors && rule.Rule.CanBeWaived
                    ? rule.Findings.Select(EarlierAcceptance.AsWarning)
                    : rule.Findings
            )
        );

        var accepted = !findings.Exists(finding => finding.Severity == Severity.Error);
        var isBareText = table.Parts is [""];
        var verdict = Conclude(
            entry,
            accepted ? Outcome.Accepted : Outcome.Refused,
            findings,
            reading.Concat(file.Reading),
            blobs
        ) with
        {
            Source = read.Source,
            Quarter = file.LastMonth is null ? null : file.Quarter,
            Rows = rows,
            Late = broken.Exists(rule => rule.Rule is FileShouldBeOnTime),
            NeedsAcknowledgement =
                accepted
                && isBareText
                && sent.Checksum != Checksum.Matches
                && broken.Exists(rule => rule.Rule.SuggestsCutIn(file)),
        };
        return accepted ? file.Keep(verdict) : verdict;

        FileValidationResult Refuse(Finding finding) => Conclude(entry, Outcome.Refused, [finding], [], blobs);
    }

    public static FileValidationResult Void(JournalEntry file, JournalEntry voiding, BlobStore blobs) =>
        Conclude(
            file,
            Outcome.Voided,
            [new Finding(Severity.Note, "voided", $"The operator has voided this file: {voiding.Reason}")],
            [],
            blobs
        ) with
        {
            Engine = EngineRules.Of(voiding).Version,
        };

    private static List<Finding> Apply(Rule rule, SentFile file)
    {
        List<Finding> findings =
        [
            .. rule.Apply(file).Take(MostFindingsOfARule + 1).Select(remark => Place(rule, remark, file.Table)),
        ];
        if (findings.Count > MostFindingsOfARule)
        {
            findings[^1] = new Finding(
                rule.Severity,
                rule.Code,
                $"Only the first {MostFindingsOfARule:N0} findings of this kind are listed."
            );
        }
        return findings;
    }

    private static Finding Place(Rule rule, RuleViolation remark, Table table) =>
        new(rule.Severity, rule.Code, Names.Printable(remark.Message))
        {
            Part =
                remark.Row is { } row && table.Parts[table.PartOf(row)] is not "" and var part
                    ? Names.Printable(part)
                    : null,
            Line = remark.Row is null ? remark.Line : table.LineOf(remark.Row.Value),
            Column = remark.Column?.Name,
            Value = remark.Value is { } value
                ? Names.Printable(string.Concat(value.EnumerateRunes().Take(LongestValue)))
                : null,
        };

    private static FileValidationResult Conclude(
        JournalEntry entry,
        Outcome outcome,
        List<Finding> findings,
        IEnumerable<string> reading,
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
            blobs.Store(new Report([.. ordered], [.. reading]))
        )
        {
            Errors = findings.Count(finding => finding.Severity == Severity.Error),
            Warnings = findings.Count(finding => finding.Severity == Severity.Warning),
        };
    }
}

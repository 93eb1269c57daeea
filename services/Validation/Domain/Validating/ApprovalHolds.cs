using Mpi.Performance;
using Mpi.Storage;

namespace Mpi.Validation.Domain;

/// <summary>Decides which of a manager's accepted files hold up approval.</summary>
/// <param name="known">What is known of the manager after all the entries.</param>
internal sealed class ApprovalHolds(ImmutableList<JournalEntry> entries, ValidationContext known, BlobStore blobs)
{
    private const int MostNamed = 5;

    public ReportingStatus Find(ImmutableSortedDictionary<long, FileValidationResult> verdicts)
    {
        var (waiting, reasons) = (
            ImmutableList.CreateBuilder<long>(),
            ImmutableSortedDictionary.CreateBuilder<long, string>()
        );
        foreach (var verdict in verdicts.Values)
        {
            if ((RefusedByTodaysRules(verdict) ?? StoppedWithMoney(verdict)) is { } reason)
                reasons[verdict.Submission] = reason;
            if (reasons.ContainsKey(verdict.Submission) || MayBeCutShort(verdict))
                waiting.Add(verdict.Submission);
        }

        return new ReportingStatus(waiting.ToImmutable(), known.Sources.LatestQuarter)
        {
            Reasons = reasons.Count == 0 ? null : reasons.ToImmutable(),
        };
    }

    private IEnumerable<JournalEntry> Acknowledgements(FileValidationResult verdict) =>
        entries.Where(entry =>
            entry.Input is WarningsAcknowledged decision && decision.Submission == verdict.Submission
        );

    /// <summary>An acknowledgement from before the upgrade cannot have been of these warnings.</summary>
    private string? RefusedByTodaysRules(FileValidationResult verdict) =>
        verdict.AcceptedUnderEarlierRules == true
        && Acknowledgements(verdict).All(entry => EngineRules.Of(entry).IsVersion1)
            ? "was accepted by version 1.0.0, and breaks today's rules"
            : null;

    private string? StoppedWithMoney(FileValidationResult verdict)
    {
        if (verdict.Stopped is not { } stopped || Acknowledgements(verdict).Any())
            return null;

        var names = StoppedPortfolios
            .Unexplained(stopped, known, blobs)
            .ConvertAll(one => SummarySeries.Label(one.Reference));
        var others = names.Count > MostNamed ? $" and {names.Count - MostNamed:N0} more" : "";
        return names.Count == 0
            ? null
            : $"has portfolios that stop with money in them, and are not declared closed: {string.Join(", ", names.Take(MostNamed))}{others}";
    }

    /// <summary>A file is also settled when the very same bytes come again with a checksum that vouches for them.</summary>
    private bool MayBeCutShort(FileValidationResult verdict)
    {
        if (!verdict.NeedsAcknowledgement || Acknowledgements(verdict).Any())
            return false;

        var file = (FileSent)entries.Find(entry => entry.Number == verdict.Submission)!.Input;
        return !entries.Exists(entry =>
            entry.Input is FileSent { Checksum: Checksum.Matches } sent && sent.Original == file.Original
        );
    }
}

using Mpi.Performance;
using Mpi.Storage;

namespace Mpi.Validation.Domain;

/// <summary>Finds the accepted files of a manager that block approval until an operator deals with them.</summary>
/// <param name="context">The manager's data after all the entries.</param>
internal sealed class ApprovalHolds(ImmutableList<JournalEntry> entries, ValidationContext context, BlobStore blobs)
{
    private const int MaxNamesListed = 5;

    public ReportingStatus Find(ImmutableSortedDictionary<long, FileValidationResult> results)
    {
        var blocking = ImmutableList.CreateBuilder<long>();
        var reasons = ImmutableSortedDictionary.CreateBuilder<long, string>();
        foreach (var result in results.Values)
        {
            var reason = CurrentRulesReason(result) ?? StoppedPortfoliosReason(result);
            if (reason is not null)
                reasons[result.Submission] = reason;
            if (reasons.ContainsKey(result.Submission) || MayBeTruncated(result))
                blocking.Add(result.Submission);
        }

        return new ReportingStatus(blocking.ToImmutable(), context.Sources.LatestQuarter)
        {
            Reasons = reasons.Count == 0 ? null : reasons.ToImmutable(),
        };
    }

    private IEnumerable<JournalEntry> Acknowledgements(FileValidationResult result) =>
        entries.Where(entry =>
            entry.Input is WarningsAcknowledged decision && decision.Submission == result.Submission
        );

    /// <summary>
    /// The reason to block a file that version 1.0.0 accepted and the current rules would refuse. An acknowledgement
    /// made under version 1.0.0 does not count, because these warnings did not exist then.
    /// </summary>
    private string? CurrentRulesReason(FileValidationResult result) =>
        result.AcceptedUnderEarlierRules == true
        && Acknowledgements(result).All(entry => EngineRules.Of(entry).IsVersion1)
            ? "was accepted by version 1.0.0, but breaks the current rules"
            : null;

    /// <summary>The reason to block a file in which portfolios stop being valued while they still hold money.</summary>
    private string? StoppedPortfoliosReason(FileValidationResult result)
    {
        if (result.Stopped is not { } stopped || Acknowledgements(result).Any())
            return null;

        var names = StoppedPortfolios
            .Unexplained(stopped, context, blobs)
            .ConvertAll(portfolio => SummarySeries.Label(portfolio.Reference));
        if (names.Count == 0)
            return null;

        var listed = string.Join(", ", names.Take(MaxNamesListed));
        var others = names.Count > MaxNamesListed ? $" and {names.Count - MaxNamesListed:N0} more" : "";
        return "has portfolios whose valuations stop while they still hold money, "
            + $"and that are not declared closed: {listed}{others}";
    }

    /// <summary>
    /// Whether the file may be an incomplete upload. The doubt ends when an operator acknowledges it, or when the same
    /// bytes arrive again with a matching checksum.
    /// </summary>
    private bool MayBeTruncated(FileValidationResult result)
    {
        if (!result.NeedsAcknowledgement || Acknowledgements(result).Any())
            return false;

        var file = (FileSent)entries.Find(entry => entry.Number == result.Submission)!.Input;
        return !entries.Exists(entry =>
            entry.Input is FileSent { Checksum: Checksum.Matches } sent && sent.Original == file.Original
        );
    }
}

using Mpi.FileWriting;

namespace Mpi.Cli;

/// <summary>Writes a draft's review as lines of text, in the order of the draft's page.</summary>
internal static class DraftReviewText
{
    /// <summary>The status, and the items that the approver should settle first.</summary>
    public static IEnumerable<string> OpenItems(DraftReview review)
    {
        var draft = review.Readiness.Draft;
        yield return $"Draft {draft.Id}. Managers reporting: {draft.Sufficiency.Managers}, "
            + $"missing: {draft.Sufficiency.MissingManagers}. Status: {CommandSyntax.FormatValue(review.Readiness.Status)}.";
        if (draft.Rejection is { } rejection)
            yield return $"Rejected by {rejection.By} at {rejection.At:u}: {rejection.Reason}";
        foreach (var manager in draft.Missing)
            yield return $"{manager} has sent no returns for {draft.Release.Quarter.LastMonth}.";

        foreach (var (check, submission) in review.Checks)
        {
            var state = check.Accepted is { } accepted ? $"accepted by {accepted.By}: {accepted.Note}" : "open";
            var source = submission is null ? "" : $" See submission {submission}.";
            yield return $"Check {check.Id} ({state}). {check.Message}{source}";
        }

        foreach (var file in review.Readiness.Warnings)
        {
            yield return $"Submission {file.Submission} ({file.File}, from {file.Manager}) has open warnings.";
            foreach (var finding in file.Findings)
                yield return $"  {finding.MessageWithLocation()}";
        }

        foreach (var query in review.Readiness.Queries)
            yield return $"Query {query.Number} to {query.Manager} is open ({CommandSyntax.FormatValue(query.Status)}).";

        foreach (var line in draft.Obstacles.Concat(draft.EngineFixes ?? []).Concat(draft.Abandoned ?? []))
            yield return line;
    }

    public static IEnumerable<string> Admissions(IEnumerable<IndexInclusion> inclusions)
    {
        foreach (var own in inclusions.GroupBy(inclusion => inclusion.Manager))
        {
            var mandates = own.Select(inclusion => $"{inclusion.Mandate} as {inclusion.Category}");
            yield return $"Admits from {own.Key}: {string.Join(", ", mandates)}.";
        }
    }

    public static IEnumerable<string> Causes(DraftReview review)
    {
        foreach (var cause in review.Causes)
            yield return $"Entry {cause.Entry}, by {cause.By}: {cause.What}{(cause.Reason is null ? "" : $" ({cause.Reason})")}";
        if (review.SuggestedReason is { } reason)
            yield return $"Public reason, unless the approver gives another: {reason}";
    }

    public static IEnumerable<string> Movements(DraftReview review)
    {
        foreach (var movement in review.Movements)
        {
            var figure = $"{movement.Currency} {movement.Category} {movement.Month} {movement.Figure}";
            yield return $"{figure}: {Change(movement.Before, movement.After)}.";
            foreach (var mandate in movement.Mandates)
            {
                var effect = mandate.Effect is { } size ? $", effect {size * 100:+0.0000;-0.0000} points" : "";
                yield return $"  {mandate.Manager}'s {mandate.Mandate}: {Change(mandate.Before, mandate.After)}{effect}.";
                foreach (var row in mandate.Rows)
                    yield return $"    {row.Portfolio}: {Change(row)}.";
                if (mandate.OtherRows > 0)
                    yield return $"    And {mandate.OtherRows:N0} more, which moved it less.";
            }

            if (movement.OtherMandates > 0)
                yield return $"  And {movement.OtherMandates:N0} more, which moved it less.";
        }
    }

    public static IEnumerable<string> Members(DraftReview review)
    {
        foreach (var index in review.Indices)
        {
            var name = $"{index.Currency} {index.Category}";
            foreach (var (month, members, _) in index.Months.Where(month => !month.Members.IsEmpty))
            {
                var returns = members.ConvertAll(member => member.Return);
                yield return $"{name} {month} has {members.Count:N0} members, from {new Rate(returns.Min())} to {new Rate(returns.Max())}.";
                foreach (var outlier in members.Where(member => member.IsOutlier))
                    yield return $"  Outlier: {outlier.Manager}'s {outlier.Mandate}, {new Rate(outlier.Return)}.";
            }

            foreach (var change in index.Joined)
                yield return $"Joined {name}: {change.Manager}'s {change.Mandate}, in {string.Join(", ", change.Months)}.";
            foreach (var change in index.Left)
                yield return $"Left {name}: {change.Manager}'s {change.Mandate}, in {string.Join(", ", change.Months)}.";
        }
    }

    private static string Change(double? before, double? after) =>
        Change(Rate.Of(before)?.ToString(), Rate.Of(after)?.ToString());

    private static string Change(RowMovement row) => Change(Describe(row.Before), Describe(row.After));

    private static string Change(string? before, string? after) =>
        before is null ? $"{after}" : $"{before} to {after ?? "none"}";

    private static string? Describe(SourceRow? row) =>
        row is null
            ? null
            : $"{new Rate(row.Return)} (submission {row.Submission}, {row.File}, {(row.Part is null ? "" : $"{row.Part}, ")}line {row.Line})";
}

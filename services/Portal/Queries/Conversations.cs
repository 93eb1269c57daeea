namespace Mpi.Portal;

/// <summary>Builds the conversation about each query from journal entries (docs/queries.md).</summary>
/// <param name="records">Entries in order. For each manager among them, all of its entries.</param>
internal sealed class Conversations(IReadOnlyList<EntryRecord> records)
{
    private readonly ILookup<string?, JournalEntry> entriesByManager = records.ToLookup(
        record => record.Entry.Manager,
        record => record.Entry
    );

    private readonly ILookup<long, FileValidationResult> validations = records
        .SelectMany(record => record.Verdicts ?? [])
        .ToLookup(validation => validation.Submission);

    /// <summary>Every query, oldest first.</summary>
    public List<QueryDetails> All() =>
        [.. records.Select(record => record.Entry).Where(entry => entry.Input is QueryRaised).Select(Build)];

    /// <summary>The queries that have not been closed, oldest first.</summary>
    public List<QueryDetails> Open() => All().FindAll(query => query.Status != QueryStatus.Closed);

    /// <summary>A file answers a query only once it is accepted, and no longer if it is voided.</summary>
    private static QueryStatus StatusAfter(IEnumerable<QueryMessage> messages) =>
        messages
            .Last(message => message.Kind != QueryMessageKind.File || message.Outcome == Outcome.Accepted)
            .Kind switch
        {
            QueryMessageKind.Question => QueryStatus.AwaitingManager,
            QueryMessageKind.Closure => QueryStatus.Closed,
            _ => QueryStatus.Answered,
        };

    private static QueryMessage MessageOf(JournalEntry entry, QueryMessageKind kind, string text) =>
        new(entry.Number, entry.At, entry.By, kind, text) { Email = (entry.Input as Correspondence)?.Email };

    private QueryDetails Build(JournalEntry opening)
    {
        var query = (QueryRaised)opening.Input;
        List<QueryMessage> messages = [MessageOf(opening, QueryMessageKind.Question, query.Text)];
        foreach (var entry in entriesByManager[opening.Manager].Where(entry => entry.Number > opening.Number))
        {
            if (entry.Input is QueryClosed closure && closure.Query == opening.Number)
            {
                messages.Add(MessageOf(entry, QueryMessageKind.Closure, closure.Text));
                break;
            }

            if (entry.Input is QueryReplied reply && reply.Query == opening.Number)
            {
                var kind = reply.FromManager ? QueryMessageKind.Answer : QueryMessageKind.Question;
                messages.Add(MessageOf(entry, kind, reply.Text));
            }
            else if (entry.Input is FileSent file && MayCorrect(query, entry.Number))
            {
                var outcome = validations[entry.Number].LastOrDefault()?.Outcome;
                messages.Add(MessageOf(entry, QueryMessageKind.File, file.Name) with { Outcome = outcome });
            }
        }

        return new QueryDetails(opening.Number, opening.Manager!, StatusAfter(messages), [.. messages])
        {
            Submission = query.Submission,
            Mandate = query.Mandate,
            Month = query.Month,
            Check = query.Check,
        };
    }

    /// <summary>
    /// Whether a later file belongs in a query's conversation. An accepted file does not if it has no rows for the
    /// quarters in question. The rows of any other file are not known, so it may be an attempt at a correction.
    /// </summary>
    private bool MayCorrect(QueryRaised query, long submission)
    {
        if (validations[submission].LastOrDefault() is not { Outcome: Outcome.Accepted } file)
            return true;

        var queried = validations[query.Submission ?? 0].ToList();
        if (queried is [{ Source: Source.Holdings or Source.Liabilities } withoutQuarters, ..])
            return file.Source == withoutQuarters.Source;

        // A refused file has no batches, and a voided one loses them, so every result of the queried file is used.
        List<Quarter> quarters = query.Month is { } month
            ? [month.Quarter]
            :
            [
                .. queried.SelectMany(result => result.Batches.Keys),
                .. queried.Select(result => result.Quarter).OfType<Quarter>(),
            ];
        return quarters.Count == 0 || quarters.Exists(file.Batches.ContainsKey);
    }
}

namespace Mpi.FileReading;

/// <summary>
/// Stops reading a file that is damaged or exceeds a limit. <see cref="TableReader"/> converts it to a
/// <see cref="TableFault"/>, so callers of the library never see it.
/// </summary>
internal sealed class RefusalException(string rule, string message, int? line = null) : Exception(message)
{
    public string Rule => rule;

    public int? Line => line;

    public static RefusalException Damaged(string what) =>
        new("damaged-file", $"The {what} is damaged or incomplete. Create a new copy and send it again.");

    /// <summary>
    /// Whether an exception from inside a parser means that the file is damaged. Parsers of binary formats throw almost any
    /// type of exception on damaged input, so this rules out only the failures that no content can cause.
    /// </summary>
    /// <remarks>
    /// A refusal is stored and sent to the manager. A failure of our own must stop the entry instead, so that it can be
    /// tried again.
    /// </remarks>
    public static bool IsCausedByContent(Exception error) =>
        error
            is not (
                SourceStreamException
                or OutOfMemoryException
                or OperationCanceledException
                or TypeInitializationException
                or TypeLoadException
                or MissingMemberException
                or FileNotFoundException
                or FileLoadException
                or BadImageFormatException
            );

    /// <summary>Converts an exception for which <see cref="IsCausedByContent"/> is true to a refusal.</summary>
    /// <param name="what">What was being read, such as "file" or "workbook".</param>
    public static RefusalException From(Exception error, string what) => error as RefusalException ?? Damaged(what);

    public TableFault ToFault(string part) =>
        new(Rule, MessageText.Printable(part), Line, null, null, MessageText.Printable(Message));
}

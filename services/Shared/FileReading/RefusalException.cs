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
    /// Converts any exception to a refusal. Parsers of binary formats throw almost any type of exception on damaged
    /// input, so everything except running out of memory is reported as damage.
    /// </summary>
    /// <param name="what">What was being read, such as "file" or "workbook".</param>
    public static RefusalException From(Exception error, string what) =>
        error switch
        {
            RefusalException refusal => refusal,
            OutOfMemoryException => new(
                "file-too-large",
                $"The {what} needs more memory than there is. Split it into smaller files."
            ),
            _ => Damaged(what),
        };

    public TableFault ToFault(string part) =>
        new(Rule, MessageText.Printable(part), Line, null, null, MessageText.Printable(Message));
}

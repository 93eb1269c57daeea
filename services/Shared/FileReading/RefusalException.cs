namespace Mpi.FileReading;

/// <summary>Stops reading when nothing further can be trusted or afforded. It becomes a fault before it leaves the library.</summary>
internal sealed class RefusalException(string rule, string message, int? line = null) : Exception(message)
{
    public string Rule => rule;

    public int? Line => line;

    public static RefusalException Damaged(string what) =>
        new("damaged-file", $"The {what} is damaged or incomplete. Create it afresh and send it again.");

    /// <summary>Parsers of binary formats throw almost any type of exception on damaged input, so nearly all mean damage.</summary>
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

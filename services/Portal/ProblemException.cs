namespace Mpi.Portal;

/// <summary>
/// Ends a request with an HTTP status and a message for the caller. On a 403, a browser is redirected to /denied.
/// </summary>
internal sealed class ProblemException(int status, string detail) : Exception(Names.Printable(detail))
{
    public int Status => status;

    public static ProblemException Denied(string detail) => new(StatusCodes.Status403Forbidden, detail);

    public static ProblemException NotFound(string detail) => new(StatusCodes.Status404NotFound, detail);

    public static ProblemException CatchingUp() =>
        new(
            StatusCodes.Status503ServiceUnavailable,
            "The portal is still catching up with the journal. Try again in a moment."
        );
}

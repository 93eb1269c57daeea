namespace Mpi.Contracts;

/// <summary>
/// The response to a request: either a value, or a message that says why it was refused and what to do.
/// </summary>
internal sealed record Result<T>(T? Value = null, string? Refusal = null)
    where T : class
{
    public static implicit operator Result<T>(T value) => new(value);

    public static implicit operator Result<T>(Refusal refusal) => new(Refusal: refusal.Because);
}

/// <summary>The reason for refusing a request. It converts implicitly to any <see cref="Result{T}"/>.</summary>
internal readonly record struct Refusal(string Because);

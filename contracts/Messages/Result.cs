using System.Diagnostics.CodeAnalysis;

namespace Mpi.Contracts;

/// <summary>
/// The response to a request: either a value, or a message that says why it was refused and what to do.
/// </summary>
internal sealed record Result<T>(T? Value = null, string? Refusal = null)
    where T : class
{
    /// <summary>The kind of refusal. Null if there is a value.</summary>
    public RefusalCode? Code { get; init; }

    public static implicit operator Result<T>(T value) => new(value);

    public static implicit operator Result<T>(Refusal refusal) => new(Refusal: refusal.Because) { Code = refusal.Code };

    /// <summary>The refusal, for passing on as a result of another type.</summary>
    public Refusal ToRefusal() => new(Refusal!, Code ?? RefusalCode.Invalid);
}

/// <summary>The kinds of refusal. The portal turns each into an HTTP status.</summary>
internal enum RefusalCode
{
    /// <summary>The request breaks a rule.</summary>
    Invalid,

    NotFound,

    /// <summary>The request cannot be judged now, and may succeed later.</summary>
    Unavailable,
}

/// <summary>
/// The reason for refusing a request. A rule returns one, or null if the request passes. It converts implicitly to any
/// <see cref="Result{T}"/>.
/// </summary>
internal sealed record Refusal(string Because, RefusalCode Code = RefusalCode.Invalid)
{
    [return: NotNullIfNotNull(nameof(because))]
    public static implicit operator Refusal?(string? because) => because is null ? null : new(because);

    public static Refusal NotFound(string because) => new(because, RefusalCode.NotFound);

    public static Refusal Unavailable(string because) => new(because, RefusalCode.Unavailable);
}

namespace Mpi.Contracts;

/// <summary>What was asked for, or else why not and what to do about it.</summary>
internal sealed record Result<T>(T? Value = null, string? Refusal = null)
    where T : class
{
    public static implicit operator Result<T>(T value) => new(value);

    public static implicit operator Result<T>(Refusal refusal) => new(Refusal: refusal.Because);
}

internal readonly record struct Refusal(string Because);

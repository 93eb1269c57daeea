using System.Diagnostics.CodeAnalysis;

namespace Mpi.Performance;

/// <summary>The result of a calculation: either a figure, or the reason why there is none.</summary>
internal sealed class Calculated<T>
    where T : notnull
{
    private readonly T? value;

    private Calculated(T? value, string? absentBecause) => (this.value, AbsentBecause) = (value, absentBecause);

    /// <summary>Why there is no figure, worded for the user. Null when there is a figure.</summary>
    public string? AbsentBecause { get; }

    [MemberNotNullWhen(false, nameof(AbsentBecause))]
    public bool HasValue => AbsentBecause is null;

    /// <exception cref="InvalidOperationException">The figure is absent.</exception>
    public T Value => HasValue ? value! : throw new InvalidOperationException(AbsentBecause);

    public static implicit operator Calculated<T>(T value) => new(value, null);

    public static implicit operator Calculated<T>(Absent absent) => new(default, absent.Because);
}

/// <summary>Converts to a <see cref="Calculated{T}"/> that has no figure.</summary>
internal readonly record struct Absent(string Because);

internal static class CalculatedExtensions
{
    /// <summary>
    /// The figure, or null if it is absent. Use it for a table cell when another column shows
    /// <see cref="Calculated{T}.AbsentBecause"/>.
    /// </summary>
    public static T? OrNull<T>(this Calculated<T> result)
        where T : class => result.HasValue ? result.Value : null;
}

using System.Buffers;
using System.Runtime.CompilerServices;
using Mpi.Performance;

namespace Mpi.Validation.Domain;

// Rules against the costliest misreading: a hundredfold error.

internal sealed class UnitMustBeCertain() : Rule<Submission>("unit-in-doubt", Severity.Error)
{
    public override IEnumerable<RuleViolation> Check(Submission file) =>
        file.Scale.Doubt is { } doubt ? [new RuleViolation(doubt, file.Scale.FirstBare, AppendixA.Returns)] : [];
}

internal sealed class ReturnsShouldShareOneUnit() : Rule<Submission>("mixed-units", Severity.Warning)
{
    public override IEnumerable<RuleViolation> Check(Submission file) =>
        file.Scale is { Mixed: true, Unit: not null } scale
            ?
            [
                new RuleViolation(
                    $"Some returns have a % sign and others, such as this, have none. {scale.Reading} Write them all one way.",
                    scale.FirstBare,
                    AppendixA.Returns
                ),
            ]
            : [];
}

internal sealed class MandatesShouldShareOneScale() : Rule<Submission>("scale-out-of-line", Severity.Warning)
{
    // Mandates' risks differ by up to about ten times, and units by a hundred.
    private const double Ratio = 20;

    public override IEnumerable<RuleViolation> Check(Submission file)
    {
        var mandates = Enumerable
            .Range(0, file.ByMandate.Count)
            .Select(key => SizeOf(file, file.ByMandate[key]))
            .OfType<Size>()
            .ToList();
        if (mandates.Count < 2)
            return [];

        return from mandate in mandates
            let rest = Statistics.Median(
                mandates.Where(other => other != mandate).Select(other => other.Typical).ToArray()
            )
            where mandate.Typical >= rest * Ratio || mandate.Typical <= rest / Ratio
            select new RuleViolation(
                $"The typical return of {file.MandateOf(mandate.Row)} is {Percent(mandate.Typical)}, against {Percent(rest)} in the "
                    + "rest of the file. Check that it is in the same unit.",
                mandate.Row,
                AppendixA.Returns
            );
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static Size? SizeOf(Submission file, ReadOnlySpan<int> rows)
    {
        var (sizes, count, first) = (ArrayPool<double>.Shared.Rent(rows.Length), 0, int.MaxValue);
        foreach (var row in rows)
        {
            if (Math.Abs(file.Return(row)) is > 0 and var size)
                (sizes[count++], first) = (size, Math.Min(first, row));
        }

        var typical = count == 0 ? null : new Size(first, Statistics.Median(sizes.AsSpan(0, count)));
        ArrayPool<double>.Shared.Return(sizes);
        return typical;
    }

    /// <summary>A mandate's first return other than zero, and the median size of those.</summary>
    private sealed record Size(int Row, double Typical);
}

using System.Buffers;
using System.Runtime.CompilerServices;
using Mpi.Performance;

namespace Mpi.Validation.Domain;

// Rules that guard against confusing fractions with percentages, which makes returns wrong by a factor of 100.

internal sealed class UnitMustBeCertain() : Rule<ReturnsFile>("unit-in-doubt", Severity.Error)
{
    public override IEnumerable<RuleViolation> Check(ReturnsFile file) =>
        file.DetectedUnit.RefusalReason is { } doubt
            ? [new RuleViolation(doubt, file.DetectedUnit.FirstBareRow, ReturnColumns.Returns)]
            : [];
}

internal sealed class ReturnsShouldShareOneUnit() : Rule<ReturnsFile>("mixed-units", Severity.Warning)
{
    public override IEnumerable<RuleViolation> Check(ReturnsFile file) =>
        file.DetectedUnit is { HasMixedUnits: true, Unit: not null } detectedUnit ? [Describe(detectedUnit)] : [];

    private static RuleViolation Describe(ReturnUnitDetector detectedUnit) =>
        new(
            "Some returns have a % sign and others, such as this one, have none. "
                + $"{detectedUnit.Reading} Write them all in the same format.",
            detectedUnit.FirstBareRow,
            ReturnColumns.Returns
        );
}

/// <summary>
/// Warns when one mandate's returns are so much larger or smaller than the rest that its unit may differ.
/// </summary>
internal sealed class MandatesShouldShareOneScale() : Rule<ReturnsFile>("scale-out-of-line", Severity.Warning)
{
    // Differences in risk explain a factor of up to about 10, whereas a wrong unit gives a factor of 100.
    private const double SuspiciousRatio = 20;

    public override IEnumerable<RuleViolation> Check(ReturnsFile file)
    {
        var mandates = Enumerable
            .Range(0, file.ByMandate.Count)
            .Select(key => SizeOf(file, file.ByMandate[key]))
            .OfType<ReturnSize>()
            .ToList();
        if (mandates.Count < 2)
            return [];

        return from mandate in mandates
            let rest = Statistics.Median(
                mandates.Where(other => other != mandate).Select(other => other.Typical).ToArray()
            )
            where mandate.Typical >= rest * SuspiciousRatio || mandate.Typical <= rest / SuspiciousRatio
            select new RuleViolation(
                $"The typical return of {file.MandateOf(mandate.Row)} is {Percent(mandate.Typical)}, "
                    + $"compared with {Percent(rest)} in the rest of the file. Check that it is in the same unit.",
                mandate.Row,
                ReturnColumns.Returns
            );
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static ReturnSize? SizeOf(ReturnsFile file, ReadOnlySpan<int> rows)
    {
        var sizes = ArrayPool<double>.Shared.Rent(rows.Length);
        var count = 0;
        var first = int.MaxValue;
        foreach (var row in rows)
        {
            var size = Math.Abs(file.Return(row));
            if (size > 0)
            {
                sizes[count++] = size;
                first = Math.Min(first, row);
            }
        }

        var typical = count == 0 ? null : new ReturnSize(first, Statistics.Median(sizes.AsSpan(0, count)));
        ArrayPool<double>.Shared.Return(sizes);
        return typical;
    }

    /// <summary>
    /// The first row of a mandate with a non-zero return, and the median absolute value of such returns.
    /// </summary>
    private sealed record ReturnSize(int Row, double Typical);
}

using System.Globalization;
using System.Runtime.CompilerServices;

namespace Mpi.FileReading;

/// <summary>Converts percentages to fractions without adding a rounding error.</summary>
internal static class Percent
{
    /// <summary>
    /// Moves the decimal point two places left, so that 1.23 gives exactly the double that "0.0123" parses to. Dividing
    /// by 100 can give a neighbouring double, because 1.23 is itself inexact.
    /// </summary>
    /// <remarks>
    /// A whole number can simply be divided: when both operands are exact, the quotient is correctly rounded.
    /// </remarks>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double ToFraction(double percent) =>
        Math.Floor(percent) == percent && Math.Abs(percent) < 1e15 ? percent / 100 : ShiftDecimalPoint(percent);

    private static double ShiftDecimalPoint(double percent)
    {
        // Fast path: a value with at most eight decimals is scaled to an exact integer, which is then divided once.
        var scaled = Math.Round(percent * 1e8);
        if (Math.Abs(scaled) < 1e15 && scaled / 1e8 == percent)
            return scaled / 1e10;
        if (!double.IsFinite(percent))
            return percent;

        // Otherwise format the value, lower its exponent by two and parse it again.
        Span<char> text = stackalloc char[40];
        percent.TryFormat(text, out var length, "R", CultureInfo.InvariantCulture);
        var exponentAt = text[..length].IndexOf('E');
        var exponent = exponentAt < 0 ? 0 : int.Parse(text[(exponentAt + 1)..length], CultureInfo.InvariantCulture);
        var mantissaLength = exponentAt < 0 ? length : exponentAt;
        text[mantissaLength..].TryWrite(CultureInfo.InvariantCulture, $"E{exponent - 2}", out var written);
        return double.Parse(text[..(mantissaLength + written)], CultureInfo.InvariantCulture);
    }
}

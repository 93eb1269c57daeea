using System.Globalization;
using System.Runtime.CompilerServices;

namespace Mpi.FileReading;

internal static class Percent
{
    /// <summary>Moves the decimal point two places, so 1.23 gives the double that "0.0123" parses to. Dividing by 100 may not.</summary>
    /// <remarks>Where both operands of a division are exact, its result is correctly rounded.</remarks>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double ToFraction(double percent) =>
        Math.Floor(percent) == percent && Math.Abs(percent) < 1e15 ? percent / 100 : MovePoint(percent);

    private static double MovePoint(double percent)
    {
        var digits = Math.Round(percent * 1e8);
        if (Math.Abs(digits) < 1e15 && digits / 1e8 == percent)
            return digits / 1e10;
        if (!double.IsFinite(percent))
            return percent;

        Span<char> text = stackalloc char[40];
        percent.TryFormat(text, out var length, "R", CultureInfo.InvariantCulture);
        var mark = text[..length].IndexOf('E');
        var exponent = mark < 0 ? 0 : int.Parse(text[(mark + 1)..length], CultureInfo.InvariantCulture);
        var end = mark < 0 ? length : mark;
        text[end..].TryWrite(CultureInfo.InvariantCulture, $"E{exponent - 2}", out var written);
        return double.Parse(text[..(end + written)], CultureInfo.InvariantCulture);
    }
}

using System.Globalization;

namespace Mpi.Contracts;

/// <summary>The calendar month that a return is for. Written as 2025-06.</summary>
/// <param name="Ordinal">Months since January of year 1.</param>
[JsonConverter(typeof(TextConverter<Month>))]
internal readonly record struct Month(int Ordinal) : IComparable<Month>, IWrittenAsText<Month>
{
    public Month(int year, int number)
        : this(((year - 1) * 12) + number - 1) { }

    public static string Example => "a month such as 2025-06";

    public int Year => (Ordinal / 12) + 1;
    public int Number => (Ordinal % 12) + 1;
    public DateOnly LastDay => new(Year, Number, DateTime.DaysInMonth(Year, Number));
    public Quarter Quarter => new(Ordinal / 3);

    public static Month Of(DateOnly date) => new(date.Year, date.Month);

    public static Month? Read(string text) =>
        DateOnly.TryParseExact(
            text,
            ["yyyy-MM", "yyyy-MM-dd"],
            CultureInfo.InvariantCulture,
            DateTimeStyles.None,
            out var date
        )
            ? Of(date)
            : null;

    public static Month operator +(Month month, int months) => new(month.Ordinal + months);

    public static Month operator -(Month month, int months) => new(month.Ordinal - months);

    public static int operator -(Month later, Month earlier) => later.Ordinal - earlier.Ordinal;

    public static bool operator <(Month left, Month right) => left.Ordinal < right.Ordinal;

    public static bool operator >(Month left, Month right) => left.Ordinal > right.Ordinal;

    public static bool operator <=(Month left, Month right) => left.Ordinal <= right.Ordinal;

    public static bool operator >=(Month left, Month right) => left.Ordinal >= right.Ordinal;

    public int CompareTo(Month other) => Ordinal.CompareTo(other.Ordinal);

    public override string ToString() => $"{Year:0000}-{Number:00}";
}

using System.Text;

namespace Mpi.EndToEndTests;

/// <summary>Builds returns files whose figures can be worked out by hand.</summary>
/// <remarks>
/// Every portfolio gains 2% in odd months and loses 2% in even ones, plus its manager's edge: 0.1%, 0.2% or 0.3%. So
/// volatility is 2% × √12 = 6.9%, each mandate is MEDIUM, and the index returns 2.2% and −1.8% in turn.
/// </remarks>
internal static class SampleReturns
{
    public const string Header = "Manager,Mandate,Investment Manager Reference,Value Date,Currency,Returns";

    public static readonly string[] Managers = ["Acme", "Birch", "Cedar"];

    /// <summary>A manager's initial history: 36 months, from 2022-01 to 2024-12.</summary>
    public static byte[] TakeOn(string manager) => Months(manager, new Month(2022, 1), 36);

    public static byte[] Months(string manager, Month first, int count) =>
        Rows(
            Enumerable
                .Range(0, count)
                .Select(offset => first + offset)
                .Select(month =>
                    Row(
                        manager,
                        month,
                        (month.Number % 2 == 1 ? 0.02m : -0.02m) + (0.001m * (Managers.IndexOf(manager) + 1))
                    )
                )
        );

    public static string Row(string manager, Month month, decimal value, string currency = "GBP") =>
        $"{manager},Core,P1,{month.LastDay:dd/MM/yyyy},{currency},{value}";

    public static byte[] Rows(params IEnumerable<string> rows) =>
        Encoding.UTF8.GetBytes(string.Concat(rows.Prepend(Header).Select(row => $"{row}\n")));
}

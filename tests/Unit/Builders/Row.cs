namespace Mpi.UnitTests;

/// <summary>
/// One line of a file of reported returns. Set <see cref="DateText"/> or <see cref="ReturnText"/> to write that cell in
/// an unusual form.
/// </summary>
internal sealed record Row(
    string Reference,
    Month Month,
    double Return,
    string Mandate = "Growth",
    string Currency = "GBP"
)
{
    public const string Header =
        "Manager,Mandate,Investment Manager Reference,Value Date,Currency,Returns,Cash,Equities,GBP,USD";

    public string? Manager { get; init; }
    public string? DateText { get; init; }
    public string? ReturnText { get; init; }

    /// <summary>The cells of the Cash and Equities columns, such as "40,60".</summary>
    public string Assets { get; init; } = ",";

    /// <summary>The cells of the GBP and USD columns.</summary>
    public string Currencies { get; init; } = ",";

    public string Line(string sender) =>
        $"{Manager ?? sender},{Mandate},{Reference},{DateText ?? $"{Month.LastDay:dd/MM/yyyy}"},{Currency},{ReturnText ?? $"{Return}"},"
        + $"{Assets},{Currencies}";
}

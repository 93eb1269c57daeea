namespace Mpi.UnitTests;

/// <summary>One line of a submission. The texts are there to write a cell other than in the ordinary way.</summary>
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

    /// <summary>Cash and Equities, such as "40,60".</summary>
    public string Assets { get; init; } = ",";

    /// <summary>GBP and USD.</summary>
    public string Currencies { get; init; } = ",";

    public string Line(string sender) =>
        $"{Manager ?? sender},{Mandate},{Reference},{DateText ?? $"{Month.LastDay:dd/MM/yyyy}"},{Currency},{ReturnText ?? $"{Return}"},"
        + $"{Assets},{Currencies}";
}

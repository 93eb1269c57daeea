namespace Mpi.Contracts;

/// <param name="Name">A file's Manager column may hold this or the manager's code.</param>
/// <param name="Grade">Applies to all history, until an audit changes it.</param>
internal sealed record ManagerRegistered(string Name, Grade Grade, ReturnUnit? Unit = null) : JournalPayload
{
    /// <summary>Set for the demo's managers, so that nothing shows their figures as real.</summary>
    public bool? Invented { get; init; }
}

internal sealed record UnitRecorded(ReturnUnit Unit) : JournalPayload;

/// <summary>Groups a manager's mandates in one currency. Declaring the same name and currency again replaces it.</summary>
internal sealed record StrategyDeclared(string Name, Currency Currency, ImmutableList<string> Mandates) : JournalPayload
{
    public ImmutableList<ExclusionGround> ExclusionGrounds { get; init; } = [];

    /// <summary>Portfolios worth less than this, in the strategy's currency, are left out by the manager.</summary>
    public double? MinimumSize { get; init; }

    /// <summary>How many portfolios are eligible, which is what a grade B sample is measured against.</summary>
    public int? EligiblePortfolios { get; init; }

    public bool Holds(MandateKey mandate) =>
        mandate.Currency == Currency && Mandates.Contains(mandate.Name, Names.Comparer);
}

internal sealed record FormDeclared(MandateKey Mandate, MandateForm Form) : MandateDecision(Mandate);

/// <param name="LastMonth">The last month for which they have a return.</param>
internal sealed record PortfoliosClosed(ImmutableList<string> References, Month LastMonth) : JournalPayload;

internal enum DrawPurpose
{
    Audit,
    Replacement,
}

/// <summary>A random draw. Anyone can repeat it from the seed and the population.</summary>
internal sealed record PortfoliosDrawn(
    DrawPurpose Purpose,
    string Seed,
    ImmutableList<string> Population,
    ImmutableList<string> Drawn
) : JournalPayload;

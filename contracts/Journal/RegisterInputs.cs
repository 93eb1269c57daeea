namespace Mpi.Contracts;

/// <summary>Registers a manager. The entry holds the manager's code.</summary>
/// <param name="Name">A file's Manager column may hold this or the manager's code.</param>
/// <param name="Grade">Applies to all history, until an audit changes it.</param>
internal sealed record ManagerRegistered(string Name, Grade Grade, ReturnUnit? Unit = null) : JournalPayload
{
    /// <summary>True for the demo's managers, so that their figures are never presented as real.</summary>
    public bool? Invented { get; init; }
}

/// <summary>Sets whether the manager's returns are read as fractions or percentages when they have no % sign.</summary>
internal sealed record UnitRecorded(ReturnUnit Unit) : JournalPayload;

/// <summary>
/// Groups a manager's mandates in one currency. Declaring the same name and currency again replaces it.
/// </summary>
internal sealed record StrategyDeclared(string Name, Currency Currency, ImmutableList<string> Mandates) : JournalPayload
{
    public ImmutableList<ExclusionGround> ExclusionGrounds { get; init; } = [];

    /// <summary>Portfolios worth less than this, in the strategy's currency, are left out by the manager.</summary>
    public double? MinimumSize { get; init; }

    /// <summary>How many portfolios are eligible, which is what a grade B sample is measured against.</summary>
    public int? EligiblePortfolios { get; init; }

    public bool Includes(MandateKey mandate) =>
        mandate.Currency == Currency && Mandates.Contains(mandate.Name, Names.Comparer);
}

/// <summary>Records whether a mandate's rows are client portfolios, a fund, a model service or a composite.</summary>
internal sealed record FormDeclared(MandateKey Mandate, MandateForm Form) : MandateDecision(Mandate);

/// <summary>Records that portfolios have closed, so no later returns are expected for them.</summary>
/// <param name="LastMonth">The last month for which they have a return.</param>
internal sealed record PortfoliosClosed(ImmutableList<string> References, Month LastMonth) : JournalPayload;

internal enum DrawPurpose
{
    Audit,
    Replacement,
}

/// <summary>A random sample of portfolios. Anyone can repeat the draw from the seed and the population.</summary>
internal sealed record PortfoliosDrawn(
    DrawPurpose Purpose,
    string Seed,
    ImmutableList<string> Population,
    ImmutableList<string> Drawn
) : JournalPayload;

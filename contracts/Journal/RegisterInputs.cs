namespace Mpi.Contracts;

/// <param name="Name">A file's Manager column may hold this or the manager's code.</param>
/// <param name="Grade">Applies to all history, until an audit changes it.</param>
internal sealed record ManagerRegistered(string Name, Grade Grade, ReturnUnit? Unit = null) : Input
{
    /// <summary>Set for the demo's managers, so that nothing shows their figures as real.</summary>
    public bool? Invented { get; init; }

    public override string Describe() => $"Registered as {Name}, grade {Grade}";
}

internal sealed record UnitRecorded(ReturnUnit Unit) : Input
{
    public override string Describe() =>
        $"Bare returns are read as {(Unit == ReturnUnit.Percent ? "percentages" : "fractions")} from now on";
}

/// <summary>Groups a manager's mandates in one currency. Declaring the same name and currency again replaces it.</summary>
internal sealed record StrategyDeclared(string Name, Currency Currency, ImmutableList<string> Mandates) : Input
{
    public ImmutableList<ExclusionGround> ExclusionGrounds { get; init; } = [];

    /// <summary>Portfolios worth less than this, in the strategy's currency, are left out by the manager.</summary>
    public double? MinimumSize { get; init; }

    /// <summary>How many portfolios are eligible, which is what a grade B sample is measured against.</summary>
    public int? EligiblePortfolios { get; init; }

    public bool Holds(MandateKey mandate) => mandate.Currency == Currency && Mandates.Contains(mandate.Name, Names.Comparer);

    public override string Describe() => $"Declared the {Currency} strategy {Name}: {string.Join(", ", Mandates)}";
}

internal sealed record FormDeclared(MandateKey Mandate, MandateForm Form) : MandateDecision(Mandate)
{
    public override string Describe() => $"Marked {Mandate} as " + Form switch
    {
        MandateForm.Fund => "a fund",
        MandateForm.Mps => "a managed portfolio service",
        MandateForm.Composite => "a GIPS composite",
        _ => "client portfolios",
    };
}

/// <param name="LastMonth">The last month for which they have a return.</param>
internal sealed record PortfoliosClosed(ImmutableList<string> References, Month LastMonth) : Input
{
    public override string Describe() => $"Closed after {LastMonth}: {string.Join(", ", References)}";
}

internal enum DrawPurpose { Audit, Replacement }

/// <summary>A random draw. Anyone can repeat it from the seed and the population.</summary>
internal sealed record PortfoliosDrawn(DrawPurpose Purpose, string Seed, ImmutableList<string> Population, ImmutableList<string> Drawn)
    : Input
{
    public override string Describe() =>
        $"Drew {string.Join(", ", Drawn)} from {Population.Count} portfolios"
        + $" for {(Purpose == DrawPurpose.Audit ? "an audit" : "the sample")}"
        + $" (seed {Seed})";
}

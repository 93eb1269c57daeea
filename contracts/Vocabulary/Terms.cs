namespace Mpi.Contracts;

/// <summary>The currencies in which indices are published.</summary>
[JsonConverter(typeof(JsonStringEnumConverter<Currency>))]
public enum Currency
{
    GBP,
    USD,
    EUR,
}

/// <summary>The risk categories, in rising order.</summary>
[JsonConverter(typeof(JsonStringEnumConverter<RiskCategory>))]
public enum RiskCategory
{
    LOW,
    MEDIUM,
    HIGH,
}

/// <summary>
/// Data quality. A: all eligible portfolios. B: a significant sample. C: a model, which never enters an index.
/// </summary>
[JsonConverter(typeof(JsonStringEnumConverter<Grade>))]
internal enum Grade
{
    A,
    B,
    C,
}

/// <summary>The unit of a return that has no % sign: one percent is 0.01 as a fraction and 1 as a percentage.</summary>
internal enum ReturnUnit
{
    Fraction,
    Percent,
}

/// <summary>How to read an ambiguous date such as 03/04/2025.</summary>
internal enum DayMonthOrder
{
    DayFirst,
    MonthFirst,
}

/// <summary>What a mandate's rows represent. <see cref="Mps"/> is a managed portfolio service.</summary>
internal enum MandateForm
{
    Portfolios,
    Fund,
    Mps,
    Composite,
}

/// <summary>
/// The grounds that the MPI submission guide allows for leaving out a portfolio that is not fully discretionary.
/// </summary>
internal enum ExclusionGround
{
    CapitalGainsTax,
    LegacyHoldings,
    Constraints,
}

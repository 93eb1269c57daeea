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

/// <summary>Data quality. A: all eligible portfolios. B: a significant sample. C: a model, which never enters an index.</summary>
[JsonConverter(typeof(JsonStringEnumConverter<Grade>))]
internal enum Grade
{
    A,
    B,
    C,
}

/// <summary>What a bare number in the Returns column means: 0.01 or 1 for one percent.</summary>
internal enum ReturnUnit
{
    Fraction,
    Percent,
}

/// <summary>What a user says of dates such as 03/04/2025.</summary>
internal enum DayMonthOrder
{
    DayFirst,
    MonthFirst,
}

/// <summary>What a mandate's rows stand for.</summary>
internal enum MandateForm
{
    Portfolios,
    Fund,
    Mps,
    Composite,
}

/// <summary>The guide's grounds for leaving a portfolio out because it is not fully discretionary.</summary>
internal enum ExclusionGround
{
    CapitalGainsTax,
    LegacyHoldings,
    Constraints,
}

namespace Mpi.Composites;

/// <summary>Who belongs in a composite in a month, by the definitions and profiles that were in force then.</summary>
internal sealed class Rules(CompositeRegister register)
{
    private const int DeepestNesting = 10;

    private readonly ILookup<string, Profile> profiles = register.Profiles.ToLookup(profile => profile.Reference, Names.Comparer);

    public Profile ProfileOf(string reference, Month month) =>
        profiles[reference].Where(profile => !(profile.From > month)).OrderBy(profile => profile.From).LastOrDefault()
            ?? new Profile(reference);

    /// <summary>Whether the portfolio is of the composite's kind. It may still be left out of a month.</summary>
    public bool Defines(CompositeDefinition composite, Calculations.PortfolioMonth month) =>
        Lineage(composite, month.Month)
            .All(rules => rules is not null && Meets(rules, month.Mandate, ProfileOf(month.Portfolio, month.Month)));

    /// <summary>Why a portfolio that is of the composite's kind is no member for the month, if it is none.</summary>
    public string? Bars(CompositeDefinition composite, Calculations.MonthReturn result)
    {
        var (month, profile) = (result.Of, ProfileOf(result.Of.Portfolio, result.Of.Month));
        if (!profile.Discretionary)
            return "It is not discretionary.";
        if (profile is { CarveOut: true, OwnCash: false })
            return "It is a carve-out without its own cash.";
        if (!result.IsFull && result.Obstacles.Count == 0)
            return "It was not managed for the full month.";

        return Lineage(composite, month.Month).Select(rules => Bars(rules!, month, profile)).FirstOrDefault(reason => reason is not null);
    }

    private static string? Bars(CompositeDefinition rules, Calculations.PortfolioMonth month, Profile profile)
    {
        var days = month.Rows.Skip(1);
        if (!profile.FeePaying && !rules.AdmitsNonFeePaying)
            return "It pays no fee.";
        if (rules.Mandate is not null && days.Any(row => row.Mandate != month.Mandate))
            return "It changed mandate during the month.";
        if (month.OpeningValue < rules.MinimumSize)
            return $"It opened under the minimum size of {rules.MinimumSize:N0}.";

        return days.Any(row => Math.Round(Math.Abs(row.Flow ?? 0) / (month.OpeningValue ?? 0), 12) >= rules.SignificantFlow)
            ? $"It had a significant flow, of {rules.SignificantFlow:0.##%} or more."
            : null;
    }

    private static bool Meets(CompositeDefinition rules, MandateKey mandate, Profile profile) =>
        !rules.Closed && rules.Currency == mandate.Currency && rules.Simulated == profile.Simulated
        && Matches(rules.Mandate, mandate.Name) && Matches(rules.Objective, profile.Objective) && Matches(rules.Style, profile.Style)
        && Matches(rules.PortfolioManager, profile.PortfolioManager) && Matches(rules.Model, profile.Model)
        && rules.TargetReturn?.Holds(profile.TargetReturn) != false && rules.HedgeLimit?.Holds(profile.HedgeLimit) != false
        && rules.HedgeConstrained != profile.HedgeLimit is null;

    private static bool Matches(string? rule, string? value) => rule is null || Names.Match(rule, value);

    /// <summary>The composite and those that it is within. A null stands for one that was not yet defined.</summary>
    private IEnumerable<CompositeDefinition?> Lineage(CompositeDefinition composite, Month month)
    {
        yield return composite;
        for (var depth = 0; composite?.Within is { } parent && depth < DeepestNesting; depth++)
            yield return composite = register.DefinitionOf(parent, month)!;
    }
}

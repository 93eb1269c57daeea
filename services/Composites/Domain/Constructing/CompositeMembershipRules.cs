using Mpi.Performance;

namespace Mpi.Composites.Domain;

/// <summary>Who belongs in a composite in a month, by the definitions and profiles that were in force then.</summary>
internal sealed class CompositeMembershipRules(CompositeRegister register)
{
    private const int DeepestNesting = 10;

    private readonly ILookup<string, Profile> profiles = register.Profiles.ToLookup(
        profile => profile.Reference,
        Names.Comparer
    );

    public Profile ProfileOf(string reference, Month month) =>
        profiles[reference].Where(profile => !(profile.From > month)).OrderBy(profile => profile.From).LastOrDefault()
        ?? new Profile(reference);

    /// <summary>Whether the portfolio is of the composite's kind. It may still be left out of a month.</summary>
    public bool Defines(CompositeDefinition composite, string portfolio, MandateKey mandate, Month month) =>
        Lineage(composite, month).All(rules => rules is not null && Meets(rules, mandate, ProfileOf(portfolio, month)));

    /// <summary>Why a portfolio can be in no composite for the month, if that is so.</summary>
    public string? BarsByProfile(string portfolio, Month month) =>
        ProfileOf(portfolio, month) switch
        {
            { Discretionary: false } => "It is not discretionary.",
            { CarveOut: true, OwnCash: false } => "It is a carve-out without its own cash.",
            _ => null,
        };

    /// <summary>Why a portfolio that is of the composite's kind is no member for the month, if it is none.</summary>
    /// <param name="rows">Null if the portfolio has no valuation in the month.</param>
    public string? Bars(CompositeDefinition composite, string portfolio, Month month, PortfolioMonth? rows) =>
        BarsByProfile(portfolio, month)
        ?? Lineage(composite, month)
            .Select(rules => Bars(rules!, rows, ProfileOf(portfolio, month)))
            .FirstOrDefault(reason => reason is not null);

    private static string? Bars(CompositeDefinition rules, PortfolioMonth? month, Profile profile)
    {
        if (!profile.FeePaying && !rules.AdmitsNonFeePaying)
            return "It pays no fee.";
        if (month is null)
            return null;

        var days = month.Rows.Skip(1);
        if (rules.Mandate is not null && days.Any(row => row.Mandate != month.Mandate))
            return "It changed mandate during the month.";
        if (month.OpeningValue < rules.MinimumSize)
            return $"It opened under the minimum size of {rules.MinimumSize:N0}.";

        return days.Any(row =>
            Math.Round(Math.Abs(row.Flow ?? 0) / (month.OpeningValue ?? double.NaN), 12) >= rules.SignificantFlow
        )
            ? $"It had a significant flow, of {rules.SignificantFlow:0.##%} or more."
            : null;
    }

    private static bool Meets(CompositeDefinition rules, MandateKey mandate, Profile profile) =>
        !rules.Closed
        && rules.Currency == mandate.Currency
        && rules.Simulated == profile.Simulated
        && Matches(rules.Mandate, mandate.Name)
        && Matches(rules.Objective, profile.Objective)
        && Matches(rules.Style, profile.Style)
        && Matches(rules.PortfolioManager, profile.PortfolioManager)
        && Matches(rules.Model, profile.Model)
        && rules.TargetReturn?.Holds(profile.TargetReturn) != false
        && rules.HedgeLimit?.Holds(profile.HedgeLimit) != false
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

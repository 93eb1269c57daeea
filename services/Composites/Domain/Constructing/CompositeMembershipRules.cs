using Mpi.History;
using Mpi.Performance;
using Mpi.Storage;

namespace Mpi.Composites.Domain;

/// <summary>
/// Decides which portfolios belong to a composite in a month, using the composite definitions and portfolio profiles in
/// force in that month (docs/composites.md).
/// </summary>
internal sealed class CompositeMembershipRules(CompositeRegister register, BlobStore blobs)
{
    private const int MaxNestingDepth = 10;

    private readonly ILookup<string, Profile> profiles = register
        .AllProfiles(blobs)
        .ToLookup(profile => profile.Reference, Names.Comparer);

    /// <summary>
    /// The portfolio's profile in a month, or a default one. An undated profile applies from the start.
    /// </summary>
    public Profile ProfileOf(string reference, Month month) =>
        profiles[reference].Where(profile => !(profile.From > month)).OrderBy(profile => profile.From).LastOrDefault()
        ?? new Profile(reference);

    /// <summary>
    /// Whether the portfolio meets the definition of the composite and of every composite that it is nested in. It may
    /// still be excluded from a particular month.
    /// </summary>
    public bool MeetsDefinition(CompositeDefinition composite, string portfolio, MandateKey mandate, Month month) =>
        SelfAndParents(composite, month)
            .All(definition =>
                definition is not null && MeetsCriteria(definition, mandate, ProfileOf(portfolio, month))
            );

    /// <summary>
    /// Why a portfolio's profile excludes it from every composite in the month, or null if it does not.
    /// </summary>
    public string? ProfileExclusionReason(string portfolio, Month month) =>
        ProfileOf(portfolio, month) switch
        {
            { Discretionary: false } => "It is not discretionary.",
            { CarveOut: true, OwnCash: false } => "It is a carve-out without its own cash.",
            _ => null,
        };

    /// <summary>
    /// Why a portfolio that meets the composite's definition is excluded in the month, or null if it is a member.
    /// </summary>
    /// <param name="rows">Null if the portfolio has no valuation in the month.</param>
    public string? ExclusionReason(
        CompositeDefinition composite,
        string portfolio,
        Month month,
        PortfolioMonth? rows
    ) =>
        ProfileExclusionReason(portfolio, month)
        ?? SelfAndParents(composite, month)
            .Select(definition => ExclusionUnder(definition!, rows, ProfileOf(portfolio, month)))
            .FirstOrDefault(reason => reason is not null);

    private static string? ExclusionUnder(CompositeDefinition definition, PortfolioMonth? month, Profile profile)
    {
        if (!profile.FeePaying && !definition.AdmitsNonFeePaying)
            return "It pays no fee.";
        if (month is null)
            return null;

        var days = month.Rows.Skip(1);
        if (definition.Mandate is not null && days.Any(row => row.Mandate != month.Mandate))
            return "It changed mandate during the month.";
        if (month.OpeningValue < definition.MinimumSize)
            return $"It opened under the minimum size of {definition.MinimumSize:N0}.";

        // With no opening value the share is NaN, which is never significant.
        var opening = month.OpeningValue ?? double.NaN;
        var hasSignificantFlow = days.Any(row =>
            Math.Round(Math.Abs(row.Flow ?? 0) / opening, 12) >= definition.SignificantFlow
        );
        return hasSignificantFlow ? $"It had a significant flow, of {definition.SignificantFlow:0.##%} or more." : null;
    }

    /// <summary>Whether a portfolio meets one definition. A criterion that is null accepts every portfolio.</summary>
    private static bool MeetsCriteria(CompositeDefinition definition, MandateKey mandate, Profile profile) =>
        !definition.Closed
        && definition.Currency == mandate.Currency
        && definition.Simulated == profile.Simulated
        && Matches(definition.Mandate, mandate.Name)
        && Matches(definition.Objective, profile.Objective)
        && Matches(definition.Style, profile.Style)
        && Matches(definition.PortfolioManager, profile.PortfolioManager)
        && Matches(definition.Model, profile.Model)
        && definition.TargetReturn?.Contains(profile.TargetReturn) != false
        && definition.HedgeLimit?.Contains(profile.HedgeLimit) != false
        && definition.HedgeConstrained != (profile.HedgeLimit is null);

    private static bool Matches(string? criterion, string? value) => criterion is null || Names.Match(criterion, value);

    /// <summary>
    /// The composite, then each composite that it is nested in. A parent that is not yet defined in the month is
    /// returned as null, and ends the list.
    /// </summary>
    private IEnumerable<CompositeDefinition?> SelfAndParents(CompositeDefinition composite, Month month)
    {
        yield return composite;
        for (var depth = 0; composite?.Within is { } parent && depth < MaxNestingDepth; depth++)
        {
            composite = register.DefinitionOf(parent, month)!;
            yield return composite;
        }
    }
}

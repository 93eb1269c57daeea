using Mpi.History;
using Mpi.Performance;

namespace Mpi.Composites.Domain;

/// <summary>Finds the members of one composite in one month, and calculates the composite's return.</summary>
internal sealed class CompositeMonthCalculation
{
    private const string WithheldReason = "The composite's month is withheld.";

    // Before this month a relative return may be a difference. From it on, it must be a ratio.
    private static readonly Month RatiosRequiredFrom = new(2020, 1);

    private readonly CompositeDefinition composite;
    private readonly Month month;
    private readonly ReturnPolicy policy;
    private readonly FirmValuations valuations;
    private readonly CompositeMembershipRules rules;
    private readonly CompositeFindings findings;
    private readonly List<TimeWeightedReturn> members = [];

    // The reasons for withholding the month. One member without a return is enough, because leaving it out instead
    // would let a manager choose the members.
    private readonly List<string> withholdingReasons = [];

    public CompositeMonthCalculation(
        CompositeDefinition composite,
        Month month,
        ReturnPolicy policy,
        FirmValuations valuations,
        CompositeMembershipRules rules,
        CompositeFindings findings
    )
    {
        this.composite = composite;
        this.month = month;
        this.policy = policy;
        this.valuations = valuations;
        this.rules = rules;
        this.findings = findings;

        FindMembers();
        if (members.Count == 0 && withholdingReasons.Count == 0)
            return;

        Result = Calculate();
        if (!Result.HasValue)
            Lines.AddRange(members.Select(member => CreateLine(member) with { LeftOutBecause = WithheldReason }));
    }

    /// <summary>
    /// The month's figures, or the reason why they are withheld. Null if the composite has no members.
    /// </summary>
    public Calculated<CompositeMonth>? Result { get; }

    /// <summary>
    /// The breakdown that a verifier needs: a line for each member, and for each portfolio that meets the definition
    /// but is left out.
    /// </summary>
    public List<MemberMonth> Lines { get; } = [];

    private bool IsRelative => composite.Weighting == Weighting.Relative;

    private void FindMembers()
    {
        var unvalued = valuations.GapsIn(month).ToDictionary(gap => gap.Portfolio, Names.Comparer);
        foreach (
            var gap in unvalued.Values.Where(gap => rules.MeetsDefinition(composite, gap.Portfolio, gap.Mandate, month))
        )
            RecordMissingValuation(gap);

        // A relative composite uses the fees that each scheme actually paid, never a fee schedule.
        var memberPolicy = IsRelative ? policy with { Fees = null } : policy;
        foreach (var candidate in valuations.In(month))
        {
            if (unvalued.ContainsKey(candidate.Portfolio))
                continue;
            if (rules.MeetsDefinition(composite, candidate.Portfolio, candidate.Mandate, month))
                AddOrExclude(valuations.Exemptions.Calculate(candidate, memberPolicy));
        }
    }

    /// <summary>A missing valuation withholds the month, unless the portfolio is excluded for another reason.</summary>
    private void RecordMissingValuation(ValuationGap gap)
    {
        var rows = valuations.In(month).FirstOrDefault(candidate => Names.Match(candidate.Portfolio, gap.Portfolio));
        var exclusion = rules.ExclusionReason(composite, gap.Portfolio, month, rows);
        Lines.Add(
            new MemberMonth(month, SummarySeries.Label(gap.Portfolio), rows?.OpeningValue, rows?.ClosingValue)
            {
                LeftOutBecause = exclusion ?? gap.Reason,
            }
        );
        if (exclusion is null)
            withholdingReasons.Add($"{gap.Reason} Give that valuation.");
    }

    private void AddOrExclude(TimeWeightedReturn result)
    {
        var hasErrors = result.Errors.Count > 0;
        if (result.SubPeriods.IsEmpty && !hasErrors)
            return;

        var portfolio = result.Valuations.Portfolio;
        var partMonthReason = hasErrors ? null : result.Monthly.AbsentBecause;
        var reason = rules.ProfileExclusionReason(portfolio, month)
            ?? partMonthReason
            ?? rules.ExclusionReason(composite, portfolio, month, result.Valuations);
        if (reason is not null)
        {
            Lines.Add(CreateLine(result) with { LeftOutBecause = reason });
            return;
        }

        members.Add(result);
        if (!result.Monthly.HasValue)
            withholdingReasons.Add(result.Monthly.AbsentBecause);
        if (IsRelative && valuations.LiabilitiesOf(portfolio, month) is null)
            withholdingReasons.Add($"{portfolio} has no liability return. Send it.");
        if (valuations.Exemptions.ReasonFor(portfolio, policy) is { } exemption)
            findings.Add(Severity.Warning, FeeExemptions.Rule, exemption);
    }

    private Calculated<CompositeMonth> Calculate()
    {
        if (withholdingReasons.Count > 0)
            return new Absent(string.Join(" ", withholdingReasons));
        if (!CompositeWeighting.AreWeightsUsable(members, composite.Weighting))
            return new Absent(
                "The members had no positive average capital to weight their returns by. Use another weighting."
            );

        var returns =
            composite.Weighting == Weighting.Aggregate
                ? CompositeWeighting.Aggregate(members, policy)
                : new NetAndGross(
                    CompositeWeighting.Mean(members, composite.Weighting, member => member.Monthly.Value.Net),
                    CompositeWeighting.Mean(members, composite.Weighting, member => member.Monthly.Value.Gross)
                );
        if (!returns.HasValue)
            return new Absent($"{returns.AbsentBecause} It is valued only when all its members are.");

        var totalWeight = members.Sum(member => CompositeWeighting.WeightOf(member, composite.Weighting));
        var lines = members.ConvertAll(member =>
            LineWithRelativeReturns(member) with
            {
                Weight = CompositeWeighting.WeightOf(member, composite.Weighting) / totalWeight,
            }
        );
        Lines.AddRange(lines);
        return new CompositeMonth(month, returns.Value.Net, returns.Value.Gross, members.Count, Assets())
        {
            Relative = IsRelative ? Statistics.Mean(lines.Select(line => line.Relative!.Value)) : null,
            HedgeAdjusted = IsRelative ? HedgeAdjusted(lines) : null,
        };
    }

    /// <summary>
    /// The members' total closing value. A carve-out is left out if its parent, whose value includes it, is a member
    /// too.
    /// </summary>
    private double Assets()
    {
        var counted = members.Where(member => !IsCarveOutOfMember(member));
        return counted.Sum(member => member.Valuations.ClosingValue!.Value);
    }

    /// <summary>Whether the member is a carve-out whose parent is also a member. If so, adds a warning.</summary>
    private bool IsCarveOutOfMember(TimeWeightedReturn member)
    {
        var profile = rules.ProfileOf(member.Valuations.Portfolio, month);
        if (!profile.CarveOut || !members.Exists(IsParent))
            return false;

        var parentDescription = profile.Parent is null
            ? "Its profile names no Parent, so its parent is assumed to be another member"
            : $"Its parent {profile.Parent} is a member too";
        findings.AddForMonth(
            Severity.Warning,
            "carve-out-beside-parent",
            month,
            $"{member.Valuations.Portfolio} is a carve-out. {parentDescription}. "
                + "Its money is counted twice in the return, but only once in the assets."
        );
        return true;

        // If the profile names no parent, assume that it is any member that is at least as large and not a carve-out.
        bool IsParent(TimeWeightedReturn other) =>
            profile.Parent is null
                ? !rules.ProfileOf(other.Valuations.Portfolio, month).CarveOut
                    && other.Valuations.ClosingValue >= member.Valuations.ClosingValue
                : other != member && Names.Match(other.Valuations.Portfolio, profile.Parent);
    }

    /// <summary>
    /// The mean return relative to the hedge-adjusted benchmarks. A scheme that never has a hedge ratio is free to
    /// hedge all its liabilities, so its ordinary relative return is used.
    /// </summary>
    /// <remarks>
    /// The result is null if no scheme has a hedge ratio, or if one has a ratio in other months but not in this one.
    /// </remarks>
    private double? HedgeAdjusted(List<MemberMonth> lines)
    {
        var missingRatios = lines.FindAll(line =>
            line.HedgeAdjusted is null && valuations.HasHedgeRatios(line.Reference)
        );
        foreach (var line in missingRatios)
        {
            var message =
                $"{line.Reference} has a hedge ratio in other months but not in this one, "
                + "so there is no hedge-adjusted return.";
            findings.AddForMonth(Severity.Warning, "no-hedge-ratio", month, message);
        }

        return missingRatios.Count > 0 || lines.TrueForAll(line => line.HedgeAdjusted is null)
            ? null
            : Statistics.Mean(lines.Select(line => line.HedgeAdjusted ?? line.Relative!.Value));
    }

    /// <summary>
    /// A member's line. In a relative composite it includes (1 + net)/(1 + benchmark) − 1, against the liabilities and
    /// against h × liability + (1 − h) × cash for a hedge ratio h (docs/composites.md).
    /// </summary>
    private MemberMonth LineWithRelativeReturns(TimeWeightedReturn member)
    {
        var line = CreateLine(member);
        if (!IsRelative)
            return line;

        var scheme = valuations.LiabilitiesOf(member.Valuations.Portfolio, month)!;
        return line with
        {
            Relative = RelativeTo(scheme.Liability),
            HedgeAdjusted = RelativeTo(
                (scheme.HedgeRatio * scheme.Liability) + ((1 - scheme.HedgeRatio) * scheme.Cash)
            ),
        };

        double? RelativeTo(double? benchmark) =>
            composite.SubtractsBefore2020 && month < RatiosRequiredFrom
                ? line.Net - benchmark
                : ((1 + line.Net) / (1 + benchmark)) - 1;
    }

    private MemberMonth CreateLine(TimeWeightedReturn result)
    {
        var rows = result.Valuations;

        // A portfolio that is funded during the month opens at zero, and one that is emptied closes at zero.
        var opening = rows.OpeningValue ?? (rows.Rows[0].Flow > 0 || rows.Rows[0].Value == 0 ? 0 : null);
        var closing = rows.ClosingValue ?? (rows.Rows[^1].Value == 0 ? 0 : null);
        return new MemberMonth(month, SummarySeries.Label(rows.Portfolio), opening, closing)
        {
            Net = result.Monthly.HasValue ? result.Monthly.Value.Net : null,
            Gross = result.Monthly.HasValue ? result.Monthly.Value.Gross : null,
        };
    }
}

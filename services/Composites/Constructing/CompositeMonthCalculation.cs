using Mpi.Calculations;

namespace Mpi.Composites;

/// <summary>One month of one composite: who its members are, and its return.</summary>
internal sealed class CompositeMonthCalculation
{
    private const string Withheld = "The composite's month is withheld.";

    private static readonly Month RatiosRequiredFrom = new(2020, 1);

    private readonly CompositeDefinition composite;
    private readonly Month month;
    private readonly ReturnPolicy policy;
    private readonly FirmValuations valuations;
    private readonly Rules rules;
    private readonly CompositeFindings findings;
    private readonly List<MonthReturn> members = [];

    // A member that cannot be measured withholds the month. Leaving it out would let a manager choose its members.
    private readonly List<string> faults = [];

    public CompositeMonthCalculation(
        CompositeDefinition composite, Month month, ReturnPolicy policy, FirmValuations valuations, Rules rules, CompositeFindings findings)
    {
        (this.composite, this.month, this.policy) = (composite, month, policy);
        (this.valuations, this.rules, this.findings) = (valuations, rules, findings);
        FindMembers();
        if (members.Count == 0 && faults.Count == 0)
            return;

        Result = Calculate();
        if (!Result.HasValue)
            Lines.AddRange(members.Select(member => Line(member) with { LeftOutBecause = Withheld }));
    }

    /// <summary>Null if the composite has no member in the month.</summary>
    public Calculated<CompositeMonth>? Result { get; }

    /// <summary>For the verifier: each member, and each portfolio that meets the definition and is left out.</summary>
    public List<MemberMonth> Lines { get; } = [];

    private bool IsRelative => composite.Weighting == Weighting.Relative;

    private void FindMembers()
    {
        var unvalued = valuations.GapsIn(month).ToDictionary(gap => gap.Portfolio, Names.Comparer);
        foreach (var gap in unvalued.Values.Where(gap => rules.Defines(composite, gap.Portfolio, gap.Mandate, month)))
        {
            var rows = valuations.In(month).FirstOrDefault(one => Names.Match(one.Portfolio, gap.Portfolio));
            var bar = rules.Bars(composite, gap.Portfolio, month, rows);
            Lines.Add(new MemberMonth(month, SummarySeries.Label(gap.Portfolio), rows?.OpeningValue, rows?.ClosingValue)
            {
                LeftOutBecause = bar ?? gap.Reason,
            });
            if (bar is null)
                faults.Add($"{gap.Reason} Give that valuation.");
        }

        foreach (var candidate in valuations.In(month))
        {
            if (!unvalued.ContainsKey(candidate.Portfolio) && rules.Defines(composite, candidate.Portfolio, candidate.Mandate, month))
                Consider(valuations.Exemptions.Calculate(candidate, IsRelative ? policy with { Fees = null } : policy));
        }
    }

    private void Consider(MonthReturn result)
    {
        var hasObstacles = result.Obstacles.Count > 0;
        if (result.SubPeriods.IsEmpty && !hasObstacles)
            return;

        var portfolio = result.Of.Portfolio;
        var partMonth = hasObstacles ? null : result.Monthly.AbsentBecause;
        if ((rules.BarsByProfile(portfolio, month) ?? partMonth ?? rules.Bars(composite, portfolio, month, result.Of)) is { } reason)
        {
            Lines.Add(Line(result) with { LeftOutBecause = reason });
            return;
        }

        members.Add(result);
        if (!result.Monthly.HasValue)
            faults.Add(result.Monthly.AbsentBecause);
        if (IsRelative && valuations.LiabilitiesOf(portfolio, month) is null)
            faults.Add($"{portfolio} has no liability return. Send it.");
        if (valuations.Exemptions.ReasonFor(portfolio, policy) is { } exemption)
            findings.Add(Severity.Warning, FeeExemptions.Rule, exemption);
    }

    private Calculated<CompositeMonth> Calculate()
    {
        if (faults.Count > 0)
            return new Absent(string.Join(" ", faults));
        if (!Weights.AreSound(members, composite.Weighting))
            return new Absent("The members had no capital on average. Use another weighting.");

        var returns = composite.Weighting == Weighting.Aggregate
            ? Weights.Aggregate(members, policy)
            : new NetAndGross(
                Weights.Mean(members, composite.Weighting, member => member.Monthly.Value.Net),
                Weights.Mean(members, composite.Weighting, member => member.Monthly.Value.Gross));
        if (!returns.HasValue)
            return new Absent($"{returns.AbsentBecause} It is valued only when all its members are.");

        var total = members.Sum(member => Weights.Of(member, composite.Weighting));
        var lines = members.ConvertAll(member => WithRelative(member) with { Weight = Weights.Of(member, composite.Weighting) / total });
        Lines.AddRange(lines);
        return new CompositeMonth(month, returns.Value.Net, returns.Value.Gross, members.Count, Assets())
        {
            Relative = IsRelative ? Statistics.Mean(lines.Select(line => line.Relative!.Value)) : null,
            HedgeAdjusted = IsRelative ? HedgeAdjusted(lines) : null,
        };
    }

    /// <summary>The members' closing value. A carve-out's money is already in that of its parent.</summary>
    private double Assets()
    {
        var counted = members.Where(member => !IsBesideParent(member));
        return counted.Sum(member => member.Of.ClosingValue!.Value);
    }

    private bool IsBesideParent(MonthReturn member)
    {
        var profile = rules.ProfileOf(member.Of.Portfolio, month);
        var parent = !profile.CarveOut ? null : members.Find(other => profile.Parent is null
            ? !rules.ProfileOf(other.Of.Portfolio, month).CarveOut && other.Of.ClosingValue >= member.Of.ClosingValue
            : other != member && Names.Match(other.Of.Portfolio, profile.Parent));
        if (parent is null)
            return false;

        var whose = profile.Parent is null
            ? "Its profile names no Parent, so that is taken to be another member"
            : $"Its parent {profile.Parent} is a member too";
        findings.AddForMonth(
            Severity.Warning,
            "carve-out-beside-parent",
            month,
            $"{member.Of.Portfolio} is a carve-out. {whose}. Its money weighs twice in the return, and is counted once in the assets.");
        return true;
    }

    /// <summary>A scheme that never has a hedge ratio may hedge everything, so its two benchmarks are one.</summary>
    private double? HedgeAdjusted(List<MemberMonth> lines)
    {
        var unknown = lines.FindAll(line => line.HedgeAdjusted is null && valuations.HasHedgeRatios(line.Reference));
        foreach (var line in unknown)
        {
            var message = $"{line.Reference} has a hedge ratio in other months and none here, so there is no hedge-adjusted return.";
            findings.AddForMonth(Severity.Warning, "no-hedge-ratio", month, message);
        }

        return unknown.Count > 0 || lines.TrueForAll(line => line.HedgeAdjusted is null)
            ? null
            : Statistics.Mean(lines.Select(line => line.HedgeAdjusted ?? line.Relative!.Value));
    }

    private MemberMonth WithRelative(MonthReturn member)
    {
        var line = Line(member);
        if (!IsRelative)
            return line;

        var scheme = valuations.LiabilitiesOf(member.Of.Portfolio, month)!;
        return line with
        {
            Relative = Against(scheme.Liability),
            HedgeAdjusted = Against((scheme.HedgeRatio * scheme.Liability) + ((1 - scheme.HedgeRatio) * scheme.Cash)),
        };

        double? Against(double? benchmark) => composite.SubtractsBefore2020 && month < RatiosRequiredFrom
            ? line.Net - benchmark
            : ((1 + line.Net) / (1 + benchmark)) - 1;
    }

    private MemberMonth Line(MonthReturn result)
    {
        var rows = result.Of;

        // A portfolio that is funded in the month opened with nothing, and one that is emptied closes with nothing.
        var opening = rows.OpeningValue ?? (rows.Rows[0].Flow > 0 || rows.Rows[0].Value == 0 ? 0 : null);
        var closing = rows.ClosingValue ?? (rows.Rows[^1].Value == 0 ? 0 : null);
        return new MemberMonth(month, SummarySeries.Label(rows.Portfolio), opening, closing)
        {
            Net = result.Monthly.HasValue ? result.Monthly.Value.Net : null,
            Gross = result.Monthly.HasValue ? result.Monthly.Value.Gross : null,
        };
    }
}

using Mpi.Performance;

namespace Mpi.History;

/// <summary>Describes a journal entry's payload in one line, without its manager, author or reason.</summary>
internal static class EntryDescriptions
{
    public static string Describe(this JournalPayload payload) =>
        payload switch
        {
            FileSent file => $"Sent {file.Name} ({file.Length:N0} bytes)",
            ManagerRegistered manager => $"Registered as {manager.Name}, grade {manager.Grade}",
            UnitRecorded recorded => $"Returns without a % sign are read as {Describe(recorded.Unit)} from now on",
            StrategyDeclared strategy =>
                $"Declared the {strategy.Currency} strategy {strategy.Name}: {string.Join(", ", strategy.Mandates)}",
            FormDeclared declared => $"Marked {declared.Mandate} as {Describe(declared.Form)}",
            PortfoliosClosed closure => $"Closed after {closure.LastMonth}: {string.Join(", ", closure.References)}",
            PortfoliosDrawn draw => DescribeDraw(draw),
            GradeAudited audit =>
                $"Graded {audit.Mandate?.ToString() ?? "the manager"} {audit.Grade} from {audit.From}",
            CategoryDeclared declared => $"Accepted {declared.Category} as the declared category of {declared.Mandate}",
            MandateMoved move => $"Moved {move.Mandate} to {move.Category} from {move.From}",
            MandateExcluded exclusion => $"Excluded {exclusion.Mandate} for {exclusion.Quarter}",
            MandateReinstated reinstatement => $"Reinstated {reinstatement.Mandate} for {reinstatement.Quarter}",
            MandateRenamed rename => $"Renamed {rename.Mandate} to {rename.NewName}",
            RowsRetracted retraction => DescribeRetraction(retraction),
            SubmissionVoided voided => $"Voided submission {voided.Submission}",
            UnitConfirmed confirmed =>
                $"Confirmed that submission {confirmed.Submission} is in {Describe(confirmed.Unit)}",
            WarningsAcknowledged acknowledged => $"Acknowledged the warnings of submission {acknowledged.Submission}",
            RecalculationRequested { From: { } quarter } => $"Recalculated from {quarter}",
            RecalculationRequested => "Recalculated all history",
            MethodologyAdopted version => $"Adopted methodology version {version.Version} from {version.From}",
            DraftRejected rejection => $"Rejected draft {rejection.Draft}",
            FourEyesSet rule => $"Switched the four-eyes rule {(rule.Required ? "on" : "off")}",
            PolicyDeclared declared => DescribePolicy(declared),
            SourceDeclared declared => DescribeSource(declared),
            CompositesDefined defined =>
                $"Defined the composites {string.Join(", ", defined.Definitions.Select(NameAndStart))}",
            PortfoliosProfiled { Profiles: [var profile] } => $"Recorded the profile of {profile.Reference}",
            PortfoliosProfiled profiled => $"Recorded {profiled.Count ?? profiled.Profiles.Count:N0} profiles",
            ObjectiveSet set => DescribeObjective(set),
            ReferenceFiled filed => DescribeReferenceFile(filed),
            IndicesFiled indices => $"Took the indices of {indices.Release} as benchmarks",
            CheckAccepted accepted => $"Accepted the check {accepted.Check}",
            FrozenMonthsReopened reopened => $"Reopened the frozen months from {reopened.From}",
            EntryAbandoned abandoned => $"Abandoned entry {abandoned.Entry} ({abandoned.What})",
            MessageDiscarded discarded =>
                $"Discarded a message that {discarded.Stage} could not read ({discarded.Error})",
            Correspondence message => message.Summarise(),
            _ => throw new ArgumentException($"{payload.GetType().Name} has no description.", nameof(payload)),
        };

    private static string Describe(ReturnUnit unit) => unit == ReturnUnit.Percent ? "percentages" : "fractions";

    private static string Describe(MandateForm form) =>
        form switch
        {
            MandateForm.Fund => "a fund",
            MandateForm.Mps => "a managed portfolio service",
            MandateForm.Composite => "a GIPS composite",
            _ => "client portfolios",
        };

    private static string DescribeDraw(PortfoliosDrawn draw)
    {
        var drawn = string.Join(", ", draw.Drawn);
        var purpose = draw.Purpose == DrawPurpose.Audit ? "an audit" : "the sample";
        return $"Drew {drawn} from {draw.Population.Count} portfolios for {purpose} (seed {draw.Seed})";
    }

    private static string DescribeRetraction(RowsRetracted rows)
    {
        var source = rows.Source is null or Source.Reported
            ? ""
            : $"the {rows.Source.Value.ToString().ToLowerInvariant()} of ";
        var subject = string.Join(" in ", new object?[] { rows.Reference, rows.Mandate }.OfType<object>());
        var months = rows.From == rows.To ? $"for {rows.From}" : $"from {rows.From} to {rows.To}";
        return $"Retracted {source}{subject} {months}";
    }

    private static string DescribePolicy(PolicyDeclared declared)
    {
        var start = declared.From is null ? "" : $" from {declared.From}";
        return $"Declared the policy of {declared.Composite}{start}: {declared.Policy.Describe()}";
    }

    private static string DescribeSource(SourceDeclared declared)
    {
        var source = declared.Source == Source.Valuations ? "valuations" : "reported returns";
        return $"{declared.Mandate} is fed by {source} from {declared.From}";
    }

    private static string DescribeObjective(ObjectiveSet set)
    {
        var rank = set.Primary ? "the primary" : "a further";
        return $"Set {rank} objective of {set.Mandate}: {set.Objective.Describe()}";
    }

    private static string DescribeReferenceFile(ReferenceFiled filed)
    {
        var kind = filed.Kind.ToString().ToLowerInvariant();
        return $"Filed {filed.File.Name} as version {filed.Version} of the {kind} (values corrected: {filed.Corrections:N0})";
    }

    private static string NameAndStart(CompositeDefinition composite) =>
        composite.From is null ? composite.Name : $"{composite.Name} (from {composite.From})";
}

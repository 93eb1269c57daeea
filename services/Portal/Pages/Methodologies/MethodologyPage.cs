using Microsoft.AspNetCore.Mvc;
using Mpi.Replay;

namespace Mpi.Portal.Pages;

/// <summary>The model of the pages that show the methodology's versions and adopt a new one.</summary>
internal sealed class MethodologyPage(ReadModelQueries readModels, TimeProvider clock) : StaffPage
{
    /// <summary>The decision of the form that has every value.</summary>
    public const string AdoptValues = "adopt";

    /// <summary>The decision of the form that changes only the recommended values.</summary>
    public const string AdoptRecommended = "adopt-recommended";

    private List<EntryRecord> journal = [];

    public MethodologySchedule Schedule { get; private set; } = MethodologySchedule.Original;

    /// <summary>The first quarter from which a version can apply without restating a release.</summary>
    public Quarter NextQuarter { get; private set; }

    /// <summary>The values of the latest version, from which the form with every value starts.</summary>
    public Methodology Latest => Schedule.Adopted.LastOrDefault()?.Values ?? new();

    /// <summary>The versions that start after <see cref="NextQuarter"/>, which a version from that quarter would replace.</summary>
    public List<MethodologyAdopted> LaterVersions =>
        [
            .. Schedule.Adopted.Where(version =>
                version.From > NextQuarter && Schedule.VersionIn(version.From) == version.Version
            ),
        ];

    public JournalEntry EntryOf(MethodologyAdopted version) => MethodologyVersions.EntryOf(version, journal);

    protected override JournalPayload ReadPayload()
    {
        var decision = RequestValue("decision");
        if (decision is not (AdoptValues or AdoptRecommended))
            return base.ReadPayload();

        // The form names the version that it expects to create, so that it cannot undo one that its user has not seen.
        if (RequestNumber("version") != Schedule.NextVersion)
            throw new BadHttpRequestException(
                $"Version {Schedule.NextVersion - 1} was adopted after you opened this page. Check its values, and try again."
            );

        var first = ParseRequestValue<Quarter>("quarter")
            ?? throw new BadHttpRequestException($"Give the first quarter, such as {NextQuarter}.");
        var values =
            decision == AdoptRecommended
                ? Schedule.In(first).WithRecommendedValues()
                : MethodologyFields.Read(Latest, name => Request.Form[name].FirstOrDefault());

        var replacesOnlyLatest = Schedule.VersionIn(first) == Schedule.NextVersion - 1;
        if (replacesOnlyLatest && values == Latest)
            throw new BadHttpRequestException(
                $"These values already apply from {first}, so there is nothing to adopt."
            );

        return new MethodologyAdopted(Schedule.NextVersion, first, values);
    }

    /// <summary>Lists each value that would change in the new version's first quarter.</summary>
    protected override IEnumerable<string> DetailsOf(JournalPayload decision)
    {
        if (decision is not MethodologyAdopted version)
            return [];

        var (before, after) = (Schedule.In(version.From), version.Values);
        return MethodologyFields
            .Differences(before, after)
            .Select(field =>
                $"{field.Label}: {field.DisplayText(after)} instead of {field.DisplayText(before).ToLowerInvariant()}."
            );
    }

    protected override async Task<IActionResult> RedirectAfterDecisionAsync(Recorded recorded)
    {
        await GetService<ProcessingWaiter>().WaitForDraftsAsync(recorded.Entries[^1].Number, RequestAborted);
        return LocalRedirect(Links.To("/operator/methodology", (RecordedParameter, recorded.Entries[0].Number)));
    }

    protected override async Task<IActionResult?> LoadAsync()
    {
        journal = await readModels.JournalAsync(RequestAborted);
        Schedule = MethodologyVersions.ScheduleOf(journal);
        var releases = await readModels.ReleasesAsync(RequestAborted);
        NextQuarter = MethodologyVersions.FirstUnpublishedQuarter(releases, clock.GetUtcNow());
        return null;
    }
}

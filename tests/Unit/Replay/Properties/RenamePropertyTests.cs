using System.Text;
using Mpi.Publication.Domain;
using Mpi.Storage;

namespace Mpi.UnitTests;

/// <summary>
/// A history with renames gives the same figures, bit for bit, as the same history under one name throughout.
/// </summary>
public sealed class RenamePropertyTests
{
    public static TheoryData<int> Seeds => [.. Enumerable.Range(301, 4)];

    [Theory]
    [MemberData(nameof(Seeds))]
    public void Renames_change_no_figure_of_reported_returns(int seed) =>
        AssertRenamesChangeNothing(RandomScenario.Run(seed).Platform, seed);

    [Theory]
    [MemberData(nameof(Seeds))]
    public void Renames_change_no_figure_of_valuations_policies_and_models(int seed) =>
        AssertRenamesChangeNothing(new RandomSourceScenario(seed).Run(), seed);

    private static void AssertRenamesChangeNothing(TestPlatform original, int seed)
    {
        var copy = new RenamingCopy(original, new Random(seed));
        foreach (var record in original.Archive.Journal)
        {
            copy.Repeat(record.Entry);
            foreach (var release in original.Archive.Releases.Where(release => release.Cut == record.Entry.Number))
            {
                var repeated = copy.Platform.Approve(copy.Platform.Drafts.Single(draft => draft.Release == release.Id));
                Assert.Equal(release.Figures, repeated.Figures);
            }
        }

        Assert.True(copy.Renames > 0, "The seed renames nothing.");
        Assert.Equal(DraftsOf(original), DraftsOf(copy.Platform));
        Assert.Equal(MandatesOf(original), MandatesOf(copy.Platform));
        Assert.True(copy.Platform.Verify().Passed);
    }

    private static IEnumerable<string> DraftsOf(TestPlatform platform) =>
        from draft in platform.Drafts
        let checks = draft.AllChecks(platform.Blobs).Select(check => $"{check.Kind} {check.Manager}").Order()
        select $"{draft.Release} {draft.Figures.Hash} {string.Join(", ", checks)}";

    private static IEnumerable<string> MandatesOf(TestPlatform platform) =>
        from mandate in platform.Pipeline.Constituents
        let figures = new
        {
            mandate.Returns.TakeOn,
            mandate.Returns.Months,
            mandate.Inclusion?.Category,
            mandate.Inclusion?.From,
            mandate.Risk.Latest,
            mandate.Risk.Success,
        }
        orderby mandate.Manager, mandate.OriginalKey
        select $"{mandate.Manager} {mandate.OriginalKey} {Json.Hash(figures)}";

    /// <summary>Repeats a journal on another platform, renames mandates at random, and uses their names of the time.</summary>
    private sealed class RenamingCopy(TestPlatform original, Random random)
    {
        // Each mandate's names sort before and after the other's, and it can return to its first.
        private static readonly string[][] NameChoices =
        [
            ["Growth", "Zenith", "Alpha"],
            ["Income", "Bond", "Yield"],
        ];

        private readonly Dictionary<(string Manager, string FirstName), string> currentNames = [];
        private readonly Dictionary<long, long> entryNumbers = [];

        public TestPlatform Platform { get; } = new();

        public int Renames { get; private set; }

        public void Repeat(JournalEntry entry)
        {
            // The journal makes each manager's copy of a platform-wide entry by itself.
            if (entry is { Manager: not null, Input: MethodologyAdopted or ReferenceFiled })
                return;

            Platform.Today = entry.At;
            if (entry.Manager is { } manager && entry.Input is not ManagerRegistered && random.Next(3) == 0)
                Rename(manager, NameChoices[random.Next(NameChoices.Length)]);

            foreach (var hash in entry.Input.Attachments())
                Platform.Blobs.Put(original.Blobs.Get(hash));
            entryNumbers[entry.Number] = Platform.Decide(Translate(entry), entry.Manager);
        }

        private void Rename(string manager, string[] names)
        {
            var current = currentNames.GetValueOrDefault((manager, names[0]), names[0]);
            var others = Array.FindAll(names, name => name != current);
            var rename = new MandateRenamed(new MandateKey(current, Currency.GBP), others[random.Next(others.Length)]);
            if (
                !Platform.Pipeline.Constituents.Exists(known =>
                    known.Manager == manager && known.Mandate == rename.Mandate
                )
            )
                return;

            Assert.Null(Platform.Pipeline.CheckPreconditions(new(manager, rename, "olga"), Platform.Today!.Value));
            Platform.Decide(rename, manager);
            currentNames[(manager, names[0])] = rename.NewName;
            Renames++;
        }

        private JournalPayload Translate(JournalEntry entry)
        {
            return entry.Input switch
            {
                FileSent file => file with
                {
                    Original = Platform.Blobs.Put(WithCurrentNames(original.Blobs.Get(file.Original), delimiter: ',')),
                },
                SubmissionDecision decision => decision with { Submission = entryNumbers[decision.Submission] },
                var other => Json.Read<JournalPayload>(WithCurrentNames(Json.Write(other), delimiter: '"')),
            };

            byte[] WithCurrentNames(byte[] content, char delimiter)
            {
                var text = Encoding.UTF8.GetString(content);
                foreach (var ((_, first), current) in currentNames.Where(pair => pair.Key.Manager == entry.Manager))
                    text = text.Replace($"{delimiter}{first}{delimiter}", $"{delimiter}{current}{delimiter}");
                return Encoding.UTF8.GetBytes(text);
            }
        }
    }
}

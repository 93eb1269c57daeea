using System.Text;
using Mpi.Ingestion.Domain;
using Mpi.Performance;
using Mpi.Publication.Domain;
using Mpi.Replay;
using Mpi.Storage;

namespace Mpi.UnitTests;

/// <summary>The validation result and report of one submission.</summary>
internal sealed record SubmissionResult(FileValidationResult Validation, Report Report)
{
    public long Number => Validation.Submission;
    public Outcome Outcome => Validation.Outcome;
    public IEnumerable<string> Rules => Report.Findings.Select(finding => finding.Rule);

    public Finding SingleFinding(string rule) => Assert.Single(Report.Findings, finding => finding.Rule == rule);
}

/// <summary>
/// The whole platform in memory, with the actions of managers, operators and approvers as methods. A manager is
/// registered automatically when it first sends a file.
/// </summary>
internal sealed class TestPlatform
{
    public const string Operator = "olga";
    public const string Approver = "abe";

    public static readonly string[] ThreeManagers = ["Acme", "Birch", "Cedar"];

    public InMemoryPipeline Pipeline { get; } = new(new InMemoryBlobStore());
    public Archive Archive { get; private set; } = new([], []);

    /// <summary>The current time. Deadlines apply only while this is set.</summary>
    public DateTimeOffset? Today { get; set; }

    /// <summary>
    /// While this is set, entries are recorded as version 1.0.0 recorded them, so that version's rules apply to them.
    /// </summary>
    public bool IsVersion1 { get; set; }

    public BlobStore Blobs => Pipeline.Blobs;
    public ImmutableList<Draft> Drafts => Pipeline.Publication.Board.Drafts;

    private DateTimeOffset Now => Today ?? new(2030, 1, 15, 9, 0, 0, TimeSpan.Zero);

    /// <summary>Three managers with one LOW mandate each, taken on and published in 2024Q4.</summary>
    public static TestPlatform Published()
    {
        var platform = new TestPlatform().SendFromAll(TrackRecord());
        platform.Approve();
        return platform;
    }

    public TestPlatform Register(string manager, Grade grade = Grade.A, ReturnUnit? unit = null)
    {
        Decide(new ManagerRegistered(manager, grade, unit), manager);
        return this;
    }

    /// <summary>Records a decision, and returns the number of its first journal entry.</summary>
    public long Decide(JournalPayload input, string? manager = "Acme", string by = Operator)
    {
        var command = new JournalCommand(manager, input, by, "For a test");
        var records = IsVersion1 ? RecordAsVersion1(command) : Pipeline.Record(command, Now);
        Archive = Archive with { Journal = Archive.Journal.AddRange(records) };
        return records[0].Entry.Number;
    }

    /// <summary>Abandons an entry that every stage has processed.</summary>
    public Result<ImmutableList<JournalEntry>> Abandon(long number, string by = Operator)
    {
        var rules = new AbandonmentRules(Pipeline.Journal, Archive.Journal.ConvertAll(record => record.Entry));
        var decided = rules.Decide(new JournalCommand(null, new EntryAbandoned(number), by, "For a test"), Now);
        foreach (var entry in decided.Value ?? [])
            Archive = Archive with { Journal = Archive.Journal.Add(Pipeline.Process(entry, [])) };

        return decided;
    }

    /// <summary>Adopts the next version of the methodology from the given quarter.</summary>
    public long Adopt(string from, Methodology values) =>
        Decide(new MethodologyAdopted(Pipeline.Journal.Methodology.Adopted.Count + 2, Q(from), values), manager: null);

    public SubmissionResult Send(IEnumerable<Row> rows, string manager = "Acme") => Send(Csv(rows, manager), manager);

    public SubmissionResult Send(string text, string manager = "Acme", string? vouchedHash = null)
    {
        if (Pipeline.Journal.FindManager(manager) is null)
            Register(manager);

        var file = IncomingFile.Store("returns.csv", Channel.Sftp, Encoding.UTF8.GetBytes(text), vouchedHash, Blobs);
        var arrived = Today is null
            ? file
            : file.WithArrivalTime(Now, BusinessDays.Standard, Pipeline.Journal.Methodology);
        return LatestResult(Decide(arrived, manager, by: manager));
    }

    /// <summary>Sends a file, and asserts that it is accepted.</summary>
    public TestPlatform Given(IEnumerable<Row> rows, string manager = "Acme")
    {
        var sent = Send(rows, manager);
        Assert.True(sent.Outcome == Outcome.Accepted, string.Join("\n", sent.Report.Findings));
        return this;
    }

    public TestPlatform Given(JournalPayload decision, string? manager = "Acme")
    {
        Decide(decision, manager);
        return this;
    }

    public TestPlatform SendFromAll(List<Row> rows) =>
        ThreeManagers.Aggregate(this, (platform, manager) => platform.Given(rows, manager));

    /// <summary>The latest validation result of a submission.</summary>
    public SubmissionResult LatestResult(long submission)
    {
        var validation = Archive
            .Journal.SelectMany(record => record.Verdicts!)
            .Last(validation => validation.Submission == submission);
        return new SubmissionResult(validation, Blobs.Load(validation.Report));
    }

    public ApproveDraft ApprovalRequest(Draft? draft = null) =>
        new((draft ?? Drafts[0]).Id, Approver, Pipeline.Journal.Head, Archive.Releases.Count);

    public Result<ReleaseApproved> TryApprove(ApproveDraft request) =>
        Approval.Decide(Pipeline.Publication, request, Now, Blobs);

    /// <summary>
    /// Acknowledges every warning and approves a draft (by default the first), even if some managers have not
    /// delivered.
    /// </summary>
    public Release Approve(Draft? draft = null)
    {
        foreach (var (manager, results) in Pipeline.Publication.Managers)
            results.Filing.Unacknowledged.ForEach(submission => Decide(new WarningsAcknowledged(submission), manager));

        var (approved, refusal) = TryApprove(ApprovalRequest(draft) with { AllowMissing = true });
        Assert.True(approved is not null, refusal);
        return ApplyRelease(approved.Release);
    }

    public Release ApplyRelease(Release release)
    {
        Pipeline.ApplyRelease(release);
        Archive = Archive with { Releases = Archive.Releases.Add(release) };
        return release;
    }

    public IndexConstituent Mandate(string name = "Growth", string manager = "Acme") =>
        Pipeline.Constituents.Single(constituent => constituent.Manager == manager && constituent.Mandate.Name == name);

    public MandateMonth? MandateMonth(string month, string name = "Growth") =>
        Mandate(name).Returns.Months.SingleOrDefault(figure => figure.Month == M(month));

    /// <summary>A GBP index, from the given figures or else as it would be with every draft approved.</summary>
    public IndexFigures Index(RiskCategory category = RiskCategory.LOW, Stored<Figures>? figures = null) =>
        (figures is null ? Pipeline.ProjectedFigures : Blobs.Load(figures)).Indices.Single(index =>
            index.Currency == Currency.GBP && index.Category == category
        );

    public IndexMonth? IndexMonth(string month, RiskCategory category = RiskCategory.LOW) =>
        Index(category).Months.SingleOrDefault(figure => figure.Month == M(month).LastDay);

    public Verification Verify() => new Verifier(Archive, Blobs, _ => { }).Verify();

    private List<EntryRecord> RecordAsVersion1(JournalCommand command) =>
        Pipeline
            .CreateEntries([command], Now)
            .ConvertAll(entry =>
                Pipeline.Process((entry with { Engine = null }).WithChainedHash(Pipeline.Journal.HeadHash), [])
            );
}

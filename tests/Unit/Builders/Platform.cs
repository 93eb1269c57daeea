using System.Text;
using Mpi.Ingestion.Domain;
using Mpi.Performance;
using Mpi.Publication.Domain;
using Mpi.Replay;
using Mpi.Storage;

namespace Mpi.UnitTests;

/// <summary>The validation result and report of one submission.</summary>
internal sealed record Sent(FileValidationResult Verdict, Report Report)
{
    public long Number => Verdict.Submission;
    public Outcome Outcome => Verdict.Outcome;
    public IEnumerable<string> Rules => Report.Findings.Select(finding => finding.Rule);

    public Finding Only(string rule) => Assert.Single(Report.Findings, finding => finding.Rule == rule);
}

/// <summary>
/// The whole platform in memory, with the actions of managers, operators and approvers as methods. A manager is
/// registered automatically when it first sends a file.
/// </summary>
internal sealed class Platform
{
    public const string Operator = "olga";
    public const string Approver = "abe";

    public static readonly string[] Three = ["Acme", "Birch", "Cedar"];

    public InMemoryPipeline Chain { get; } = new(new InMemoryBlobStore());
    public Archive Archive { get; private set; } = new([], []);

    /// <summary>The current time. Deadlines apply only while this is set.</summary>
    public DateTimeOffset? Today { get; set; }

    /// <summary>
    /// While this is set, entries are recorded as version 1.0.0 recorded them, so that version's rules apply to them.
    /// </summary>
    public bool IsVersion1 { get; set; }

    public BlobStore Blobs => Chain.Blobs;
    public ImmutableList<Draft> Drafts => Chain.Publication.Board.Drafts;

    private DateTimeOffset Now => Today ?? new(2030, 1, 15, 9, 0, 0, TimeSpan.Zero);

    /// <summary>Three managers with one LOW mandate each, taken on and published in 2024Q4.</summary>
    public static Platform Published()
    {
        var platform = new Platform().SendFromAll(Track());
        platform.Approve();
        return platform;
    }

    public Platform Register(string manager, Grade grade = Grade.A, ReturnUnit? unit = null)
    {
        Decide(new ManagerRegistered(manager, grade, unit), manager);
        return this;
    }

    /// <summary>Records a decision, and returns the number of its first journal entry.</summary>
    public long Decide(JournalPayload input, string? manager = "Acme", string by = Operator)
    {
        var command = new JournalCommand(manager, input, by, "For a test");
        var records = IsVersion1 ? RecordAsVersion1(command) : Chain.Record(command, Now);
        Archive = Archive with { Journal = Archive.Journal.AddRange(records) };
        return records[0].Entry.Number;
    }

    /// <summary>Adopts the next version of the methodology from the given quarter.</summary>
    public long Adopt(string from, Methodology values) =>
        Decide(new MethodologyAdopted(Chain.Journal.Methodology.Adopted.Count + 2, Q(from), values), manager: null);

    public Sent Send(IEnumerable<Row> rows, string manager = "Acme") => Send(Csv(rows, manager), manager);

    public Sent Send(string text, string manager = "Acme", string? vouchedHash = null)
    {
        if (Chain.Journal.AccountOf(manager) is null)
            Register(manager);

        var file = IncomingFile.Keep("returns.csv", Channel.Sftp, Encoding.UTF8.GetBytes(text), vouchedHash, Blobs);
        var arrived = Today is null ? file : file.ArrivingAt(Now, BusinessDays.Standard, Chain.Journal.Methodology);
        return Standing(Decide(arrived, manager, by: manager));
    }

    /// <summary>Sends a file, and asserts that it is accepted.</summary>
    public Platform Given(IEnumerable<Row> rows, string manager = "Acme")
    {
        var sent = Send(rows, manager);
        Assert.True(sent.Outcome == Outcome.Accepted, string.Join("\n", sent.Report.Findings));
        return this;
    }

    public Platform Given(JournalPayload decision, string? manager = "Acme")
    {
        Decide(decision, manager);
        return this;
    }

    public Platform SendFromAll(List<Row> rows) =>
        Three.Aggregate(this, (platform, manager) => platform.Given(rows, manager));

    /// <summary>The latest validation result of a submission.</summary>
    public Sent Standing(long submission)
    {
        var validation = Archive
            .Journal.SelectMany(record => record.Verdicts!)
            .Last(validation => validation.Submission == submission);
        return new Sent(validation, Blobs.Load(validation.Report));
    }

    public ApproveDraft Request(Draft? draft = null) =>
        new((draft ?? Drafts[0]).Id, Approver, Chain.Journal.Head, Archive.Releases.Count);

    public Result<ReleaseApproved> Try(ApproveDraft request) => Approval.Decide(Chain.Publication, request, Now, Blobs);

    /// <summary>
    /// Acknowledges every warning and approves a draft (by default the first), even if some managers have not
    /// delivered.
    /// </summary>
    public Release Approve(Draft? draft = null)
    {
        foreach (var (manager, results) in Chain.Publication.Managers)
            results.Filing.Unacknowledged.ForEach(submission =>
                Decide(new WarningsAcknowledged(submission), manager)
            );

        var (approved, refusal) = Try(Request(draft) with { AllowMissing = true });
        Assert.True(approved is not null, refusal);
        return Enact(approved.Release);
    }

    public Release Enact(Release release)
    {
        Chain.Enact(release);
        Archive = Archive with { Releases = Archive.Releases.Add(release) };
        return release;
    }

    public IndexConstituent Mandate(string name = "Growth", string manager = "Acme") =>
        Chain.Peers.Single(constituent => constituent.Manager == manager && constituent.Mandate.Name == name);

    public MandateMonth? MandateMonth(string month, string name = "Growth") =>
        Mandate(name).Returns.Months.SingleOrDefault(figure => figure.Month == M(month));

    /// <summary>A GBP index, from the given figures or else as it would be with every draft approved.</summary>
    public IndexFigures Index(RiskCategory category = RiskCategory.LOW, Stored<Figures>? figures = null) =>
        (figures is null ? Chain.Outlook : Blobs.Load(figures)).Indices.Single(index =>
            index.Currency == Currency.GBP && index.Category == category
        );

    public IndexMonth? IndexMonth(string month, RiskCategory category = RiskCategory.LOW) =>
        Index(category).Months.SingleOrDefault(figure => figure.Month == M(month).LastDay);

    public Verification Verify() => new Verifier(Archive, Blobs, _ => { }).Verify();

    private List<EntryRecord> RecordAsVersion1(JournalCommand command) =>
        Chain
            .Enter([command], Now)
            .ConvertAll(entry => Chain.Take((entry with { Engine = null }).SealedAfter(Chain.Journal.HeadHash), []));
}

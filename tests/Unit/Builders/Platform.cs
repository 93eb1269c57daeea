using System.Text;
using Mpi.Cli;
using Mpi.History;
using Mpi.Ingestion.Domain;
using Mpi.Performance;
using Mpi.Publication.Domain;
using Mpi.Replay;
using Mpi.Storage;

namespace Mpi.UnitTests;

/// <summary>What a manager is told of a file.</summary>
internal sealed record Sent(FileValidationResult Verdict, Report Report)
{
    public long Number => Verdict.Submission;
    public Outcome Outcome => Verdict.Outcome;
    public IEnumerable<string> Rules => Report.Findings.Select(finding => finding.Rule);

    public Finding Only(string rule) => Assert.Single(Report.Findings, finding => finding.Rule == rule);
}

/// <summary>The platform in memory, driven as managers and operators drive it. A manager is registered when first named.</summary>
internal sealed class Platform
{
    public const string Operator = "olga";
    public const string Approver = "abe";

    public static readonly string[] Three = ["Acme", "Birch", "Cedar"];

    public InMemoryPipeline Chain { get; } = new(new InMemoryBlobStore());
    public Archive Archive { get; private set; } = new([], []);

    /// <summary>Deadlines count only while this is set.</summary>
    public DateTimeOffset? Today { get; set; }

    /// <summary>While this is set, entries are recorded as version 1.0.0 recorded them, and so fall under its rules.</summary>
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

    public long Decide(JournalPayload input, string? manager = "Acme", string by = Operator)
    {
        var proposal = new JournalCommand(manager, input, by, "For a test");
        var records = IsVersion1 ? RecordAsVersion1(proposal) : Chain.Record(proposal, Now);
        Archive = Archive with { Journal = Archive.Journal.AddRange(records) };
        return records[0].Entry.Number;
    }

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

    /// <summary>Sends a file that must be accepted.</summary>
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

    /// <summary>The latest verdict on a submission.</summary>
    public Sent Standing(long submission)
    {
        var verdict = Archive
            .Journal.SelectMany(record => record.Verdicts!)
            .Last(verdict => verdict.Submission == submission);
        return new Sent(verdict, Blobs.Load(verdict.Report));
    }

    public ApproveDraft Request(Draft? draft = null) =>
        new((draft ?? Drafts[0]).Id, Approver, Chain.Journal.Head, Archive.Releases.Count);

    public Result<ReleaseApproved> Try(ApproveDraft request) => Approval.Decide(Chain.Publication, request, Now, Blobs);

    /// <summary>Acknowledges every warning and approves a draft, by default the first, whoever is missing.</summary>
    public Release Approve(Draft? draft = null)
    {
        foreach (var (manager, contribution) in Chain.Publication.Managers)
            contribution.Filing.Unacknowledged.ForEach(submission =>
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
        Chain.Peers.Single(peer => peer.Manager == manager && peer.Mandate.Name == name);

    public MandateMonth? MandateMonth(string month, string name = "Growth") =>
        Mandate(name).Returns.Months.SingleOrDefault(figure => figure.Month == M(month));

    /// <summary>A sterling index in the given figures, or as it would be with every draft approved.</summary>
    public IndexFigures Index(RiskCategory category = RiskCategory.LOW, Stored<Figures>? figures = null) =>
        (figures is null ? Chain.Outlook : Blobs.Load(figures)).Indices.Single(index =>
            index.Currency == Currency.GBP && index.Category == category
        );

    public IndexMonth? IndexMonth(string month, RiskCategory category = RiskCategory.LOW) =>
        Index(category).Months.SingleOrDefault(figure => figure.Month == M(month).LastDay);

    public Verification Verify() => new Verifier(Archive, Blobs, _ => { }).Verify();

    private List<EntryRecord> RecordAsVersion1(JournalCommand proposal) =>
        Chain
            .Enter([proposal], Now)
            .ConvertAll(entry => Chain.Take((entry with { Engine = null }).SealedAfter(Chain.Journal.HeadHash), []));
}

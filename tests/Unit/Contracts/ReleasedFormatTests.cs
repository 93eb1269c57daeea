using System.CommandLine;
using Marten;
using MassTransit;
using Mpi.Cli;
using Mpi.Composites.Domain;
using Mpi.Hosting;
using Mpi.Ingestion.Domain;
using Mpi.Ingestion.Host;
using Mpi.Performance;
using Mpi.Publication.Domain;
using Mpi.Returns.Domain;
using Mpi.Risk.Domain;
using Mpi.Validation.Domain;

namespace Mpi.UnitTests;

/// <summary>
/// Names and shapes that queues, stored data, hashes and scripts depend on, and that a rename would change.
/// </summary>
public sealed class ReleasedFormatTests
{
    [Fact]
    public void Messages_keep_their_exchanges_names_and_JSON()
    {
        var shape = new JsonShape(ApprovedText.Read("messages.txt"));
        foreach (var exchange in Topology.Exchanges.Order(StringComparer.Ordinal))
        {
            shape.AddLine($"{exchange} is {MessageUrn.ForTypeString(Topology.TypeOf(exchange))}");
            shape.Add(exchange, Topology.TypeOf(exchange));
        }

        foreach (
            var type in typeof(JournalEntry).Assembly.GetTypes().OrderBy(type => type.Name, StringComparer.Ordinal)
        )
        {
            if (type.GetInterface(typeof(IRequest<>).Name) is not { } request)
                continue;

            shape.AddLine($"{type.Name} is {MessageUrn.ForTypeString(type)}");
            shape.Add(type.Name, type);
            shape.Add($"{type.Name} answer", typeof(Result<>).MakeGenericType(request.GenericTypeArguments));
        }

        ApprovedText.Verify("messages.txt", shape.Describe());
    }

    [Fact]
    public void Events_documents_and_snapshots_keep_their_stored_names_and_JSON()
    {
        var shape = new JsonShape(ApprovedText.Read("stored.txt"));
        foreach (var service in Roles.All)
        {
            using var store = DocumentStore.For(options =>
            {
                options.Connection("Host=127.0.0.1;Username=unused");
                MartenSetup.Configure(options, service);
            });
            IReadOnlyStoreOptions known = store.Options;
            var events = known
                .Events.AllKnownEventTypes()
                .Select(type => ($"event {type.EventTypeName}", type.EventType));
            var documents = known
                .AllKnownDocumentTypes()
                .Select(type => ($"table {type.TableName}", type.DocumentType));
            shape.AddLine(
                $"{service.Name} reads {Topology.QueueOf(service.Role)} and refills from [{string.Join(", ", service.UpstreamServices.Select(Topology.NameOf))}]"
            );
            foreach (
                var (name, type) in events.Concat(documents).OrderBy(stored => stored.Item1, StringComparer.Ordinal)
            )
            {
                if (type.Namespace!.StartsWith("Mpi", StringComparison.Ordinal))
                    shape.Add($"{service.Name} {name}", type);
            }
        }

        shape.Add("journal snapshot", typeof(Journal));
        shape.Add("submission snapshot", typeof(SubmissionState));
        shape.Add("recalculation snapshot", typeof(RecalculationState));
        shape.Add("validation snapshot", typeof(ValidationState));
        shape.Add("returns snapshot", typeof(ReturnsState));
        shape.Add("composites snapshot", typeof(CompositesState));
        shape.Add("risk snapshot", typeof(RiskState));
        shape.Add("publication snapshot", typeof(PublicationState));
        shape.Add("valuations page", typeof(List<ValuationRow>));
        shape.Add("bundle journal", typeof(List<EntryRecord>));
        ApprovedText.Verify("stored.txt", shape.Describe());
    }

    [Fact]
    public void Entries_drafts_and_releases_keep_their_hashes()
    {
        var platform = new TestPlatform { IsVersion1 = true }.SendFromAll(TrackRecord());
        platform.Adopt("2024Q4", new Methodology { Materiality = 0.0002 });
        var draft = platform.Drafts[0];

        var release = Approval.CreateRelease(
            platform.Pipeline.Publication,
            draft,
            TestPlatform.Approver,
            default,
            "1.0.0"
        );

        ApprovedText.Verify(
            "hashes.txt",
            [
                $"journal {platform.Pipeline.Journal.HeadHash}",
                $"draft {draft.Id}",
                $"inputs {release.InputsHash}",
                $"decisions {release.DecisionsHash}",
                $"methodology {release.MethodologyHash}",
                $"figures {release.Figures.Hash}",
                $"release {release.Hash}",
            ]
        );
    }

    [Fact]
    public void Leader_locks_keep_their_names() =>
        Assert.Equal(
            ["mpi DropWatcher", "mpi ReceiptWriter", "mpi MailIntake", "mpi Postman"],
            new[] { DropWatcher.LockName, ReceiptWriter.LockName, MailIntake.LockName, EmailSender.LockName }
        );

    [Fact]
    public void Commands_keep_their_names_arguments_and_options() =>
        ApprovedText.Verify("commands.txt", Describe(Tool.Commands.Value, "mpi"));

    private static IEnumerable<string> Describe(Command command, string path)
    {
        var arguments = command.Arguments.Select(argument =>
            $" {argument.Name}{(argument.Arity.MinimumNumberOfValues == 0 ? "?" : "")}{(argument.Arity.MaximumNumberOfValues > 1 ? "..." : "")}"
        );
        yield return path + string.Concat(arguments);
        foreach (var option in command.Options.OrderBy(option => option.Name, StringComparer.Ordinal))
            yield return $"{path} {option.Name} {option.HelpName}{(option.Required ? " (required)" : "")}".TrimEnd();

        var subcommands = command.Subcommands.OrderBy(subcommand => subcommand.Name, StringComparer.Ordinal);
        foreach (var line in subcommands.SelectMany(subcommand => Describe(subcommand, $"{path} {subcommand.Name}")))
            yield return line;
    }
}

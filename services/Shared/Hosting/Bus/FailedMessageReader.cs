using System.Text;
using System.Text.Json;
using MassTransit;
using Mpi.Storage;
using RabbitMQ.Client;

namespace Mpi.Hosting;

/// <summary>Works out what a set-aside message was about, and why it failed, from its body and its headers.</summary>
internal sealed class FailedMessageReader(ClaimCheckSerializer serializer)
{
    private const int IdLength = 12;

    /// <summary>Describes the failure of a message about a journal entry.</summary>
    public static FailedMessage About(JournalEntry? entry, FailedMessage failure) =>
        failure with
        {
            Entry = entry?.Number,
            Manager = entry?.Manager,
            File = (entry?.Input as FileSent)?.Name ?? (entry?.Input as ReferenceFiled)?.File.Name,
        };

    /// <summary>Makes an error message short enough and safe enough to store and print.</summary>
    public static string Shorten(string error) => Names.Printable(string.Concat(error.EnumerateRunes().Take(500)));

    public FailedMessage Read(Role role, BasicGetResult message, bool wasSkipped)
    {
        var id = $"{Topology.NameOf(role)}-{BlobStore.HashOf(message.Body.Span)[..IdLength]}";
        var content = TryDeserialize(message.Body.ToArray());
        var kind =
            wasSkipped ? FailureKind.Skipped
            : content is null ? FailureKind.Unreadable
            : FailureKind.Failed;
        var error = wasSkipped
            ? "The service has no consumer for this message."
            : Header(message, MessageHeaders.FaultMessage) ?? "No error was recorded.";
        var failure = new FailedMessage(id, role, kind, Shorten(error), TimeOf(message));
        return About((content as IStageEvent)?.Entry, failure);
    }

    private static string? Header(BasicGetResult message, string name) =>
        message.BasicProperties.Headers is { } headers
        && headers.TryGetValue(name, out var value)
        && value is byte[] text
            ? Encoding.UTF8.GetString(text)
            : null;

    /// <summary>When the message failed. MassTransit does not record when it skips one, so that is when it was sent.</summary>
    private static DateTimeOffset? TimeOf(BasicGetResult message)
    {
        if (DateTimeOffset.TryParse(Header(message, MessageHeaders.FaultTimestamp), out var failedAt))
            return failedAt;

        try
        {
            return JsonSerializer.Deserialize<Envelope>(message.Body.Span, JsonSerializerOptions.Web)?.SentTime;
        }
        catch (JsonException)
        {
            return null;
        }
    }

    /// <returns>Null unless the body is one of the platform's events.</returns>
    private object? TryDeserialize(byte[] body)
    {
        try
        {
            var envelope = JsonSerializer.Deserialize<Envelope>(serializer.Expand(body), JsonSerializerOptions.Web);
            var type = Topology
                .Exchanges.Select(Topology.TypeOf)
                .FirstOrDefault(known => envelope?.MessageType?.Contains(MessageUrn.ForTypeString(known)) == true);
            return type is null ? null : envelope!.Message?.Deserialize(type, Json.Options);
        }
        catch (Exception e) when (e is JsonException or NotSupportedException or DamagedBlobException)
        {
            return null;
        }
    }

    /// <summary>The parts of MassTransit's envelope that are needed here.</summary>
    private sealed record Envelope(string[]? MessageType, JsonElement? Message, DateTimeOffset? SentTime);
}

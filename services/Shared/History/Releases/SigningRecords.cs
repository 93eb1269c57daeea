namespace Mpi.History;

/// <summary>The rules that say which keys are trusted, and which signature a release has. See docs/signatures.md.</summary>
internal static class SigningRecords
{
    /// <summary>Combines the records that events carried, in any order and with any repeats.</summary>
    public static SigningRecord Merge(this IReadOnlyCollection<SigningRecord> records) =>
        new()
        {
            Keys =
            [
                .. records.SelectMany(record => record.Keys).DistinctBy(key => key.Number).OrderBy(key => key.Number),
            ],
            Signatures =
            [
                .. records
                    .SelectMany(record => record.Signatures)
                    .OrderBy(signature => signature.SignedAt)
                    .DistinctBy(signature => (signature.ReleaseHash, signature.KeyNumber)),
            ],
        };

    /// <summary>The key that signs new releases. Null if the platform has never had one.</summary>
    public static SigningKey? CurrentKey(this SigningRecord record) => record.Keys.LastOrDefault();

    /// <summary>The keys that have not been revoked, oldest first. Each is endorsed by the one before it.</summary>
    public static ImmutableList<SigningKey> ValidKeys(this SigningRecord record) =>
        [.. record.Keys.Skip(record.Keys.FindLastIndex(key => key.Endorsement is null))];

    /// <summary>The release's signature by a key that has not been revoked, or null if it has none.</summary>
    public static StoredSignature? SignatureOf(this SigningRecord record, Release release)
    {
        var validKeys = record.ValidKeys();
        return record.Signatures.Find(signature =>
            signature.ReleaseHash == release.Hash && validKeys.Exists(key => key.Number == signature.KeyNumber)
        );
    }

    public static SigningKey KeyOf(this SigningRecord record, StoredSignature signature) =>
        record.Keys.Last(key => key.Number == signature.KeyNumber);

    /// <summary>All the keys, with only the signatures that these releases have.</summary>
    public static SigningRecord For(this SigningRecord record, IEnumerable<Release> releases) =>
        record with
        {
            Signatures = [.. releases.Select(record.SignatureOf).OfType<StoredSignature>()],
        };

    public static KeyStatus StatusOf(this SigningRecord record, SigningKey key)
    {
        if (key == record.CurrentKey())
            return KeyStatus.Current;

        return record.ValidKeys().Contains(key) ? KeyStatus.Retired : KeyStatus.Revoked;
    }

    /// <summary>The public details of every key, newest first.</summary>
    public static List<SigningKeyDetails> KeyDetails(this SigningRecord record) =>
        [
            .. from key in record.Keys.Reverse()
            select new SigningKeyDetails(
                PublicKeys.IdOf(key.PublicKey),
                record.StatusOf(key),
                key.PublishedAt,
                PublicKeys.ToPem(key.PublicKey),
                key.Endorsement
            ),
        ];
}

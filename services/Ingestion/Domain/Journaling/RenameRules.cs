using Mpi.History;
using Mpi.Storage;

namespace Mpi.Ingestion.Domain;

/// <summary>
/// The rules for renaming a mandate (docs/methodology.md, "Renaming a mandate"). They keep every name pointing to one
/// mandate, and stop a rename from changing how any return is calculated.
/// </summary>
internal static class RenameRules
{
    /// <summary>The checks that need only the register. They are made as the entry is appended.</summary>
    public static Refusal? CheckNames(ManagerRegister register, MandateRenamed rename)
    {
        var (mandate, newKey) = (rename.Mandate, rename.NewKey);
        if (JournalEntryRules.CheckNames([mandate.Name, rename.NewName]) is { } invalid)
            return invalid;
        if (register.IsFormerKey(mandate))
            return $"{mandate} has already been renamed. It is now {register.CurrentKey(mandate)}.";
        if (rename.NewName == mandate.Name)
            return $"{mandate} already has that name. Give its new one.";

        var owner = register.CurrentKey(newKey);
        if (owner == mandate || register.KeysOf(owner).Count == 1)
            return null;

        return owner == newKey
            ? NameInUse(newKey)
            : $"{newKey} is a former name of {owner}, and stays reserved for it. Choose another name.";
    }

    /// <summary>The checks that need the manager's data.</summary>
    public static Refusal? CheckAgainstData(
        ManagerRegister register,
        MandateRenamed rename,
        SourceHistories sources,
        BlobStore blobs
    )
    {
        if (CheckNames(register, rename) is { } refusal)
            return refusal;

        List<MandateKey> mandates =
        [
            .. sources.Reported.TakeOns.Concat(sources.Valuations.TakeOns).Select(takeOn => takeOn.Mandate),
            .. sources.Models(blobs).Models.Select(model => model.Mandate),
        ];
        if (!mandates.Contains(rename.Mandate))
        {
            var known = mandates.Distinct().Select(mandate => $"{mandate}").DefaultIfEmpty("none");
            return $"{register.Code} has no mandate {rename.Mandate}. It has: {string.Join(", ", known)}.";
        }

        if (rename.NewKey != rename.Mandate && mandates.Contains(rename.NewKey))
            return NameInUse(rename.NewKey);

        return CheckPolicies(register, rename, mandates);
    }

    private static Refusal NameInUse(MandateKey key) =>
        new(
            $"There is already a mandate {key}, and two mandates cannot be merged. "
                + "Choose another name or, if a file created that mandate by mistake, void the file first."
        );

    /// <summary>
    /// A policy belongs to a name in every currency. The new name takes the old one's policies, which must not change
    /// those of anything else that has the new name.
    /// </summary>
    private static Refusal? CheckPolicies(ManagerRegister register, MandateRenamed rename, List<MandateKey> mandates)
    {
        var (ownPolicies, policiesOfNewName) = (PoliciesOf(rename.Mandate.Name), PoliciesOf(rename.NewName));
        if (Json.Hash(ownPolicies) == Json.Hash(policiesOfNewName))
            return null;

        var isShared =
            mandates.Exists(other => Names.Match(other.Name, rename.NewName))
            || register.Composites.Definitions.Exists(composite =>
                Names.Match(composite.Name, rename.NewName) || Names.Match(composite.Mandate, rename.NewName)
            );
        var isOwnFormerName = register.KeysOf(rename.Mandate).Contains(rename.NewKey);
        if (!isShared && (policiesOfNewName.Count == 0 || isOwnFormerName))
            return null;

        return $"The name {rename.NewName} already has a different return policy from {rename.Mandate.Name}, "
            + "so the rename would change how returns are calculated. Choose another name.";

        List<PolicyDeclared> PoliciesOf(string name) =>
            [
                .. from policy in register.Composites.Policies
                where Names.Match(policy.Composite, name)
                select new PolicyDeclared(Composite: "", policy.Policy, policy.From),
            ];
    }
}

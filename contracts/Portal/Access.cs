namespace Mpi.Contracts;

/// <summary>What a person may do. A manager's people hold no other role.</summary>
internal enum AccessRole
{
    Manager,
    Operator,
    Approver,
    Auditor,
}

/// <param name="Manager">The code or name of the manager for whom the person acts, with that role only.</param>
/// <param name="Subject">How the OpenID Connect provider identifies the person. They are then given no password.</param>
internal sealed record NewUser(
    string Name,
    ImmutableList<AccessRole> Roles,
    string? Manager = null,
    string? Subject = null
);

/// <summary>What is null stays as it is. An empty subject removes it.</summary>
internal sealed record UserChange(
    ImmutableList<AccessRole>? Roles = null,
    string? Manager = null,
    bool? Disabled = null,
    string? Subject = null
);

/// <param name="Link">Where to set a password, once. It is given only when it is made.</param>
internal sealed record UserDetails(
    string Name,
    ImmutableList<AccessRole> Roles,
    bool Disabled,
    bool HasPassword,
    string? Manager = null,
    string? Subject = null,
    string? Link = null
);

/// <param name="Roles">Narrows the token to some of its holder's roles. For a new name, these become the person's roles.</param>
internal sealed record NewToken(string Name, ImmutableList<AccessRole>? Roles = null, string? Manager = null);

/// <param name="Secret">Given once, when the token is issued.</param>
internal sealed record TokenDetails(
    string Name,
    ImmutableList<AccessRole> Roles,
    string IssuedBy,
    DateTimeOffset IssuedAt,
    string? Secret = null
);

/// <param name="Code">From the one-time link.</param>
internal sealed record NewPassword(string Code, string Password);

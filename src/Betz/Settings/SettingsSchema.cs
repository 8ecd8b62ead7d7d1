using System.Diagnostics.CodeAnalysis;
using System.Reflection;

namespace Betz.Settings;

/// <summary>The settings of one options type, in the order of their declaration.</summary>
internal sealed class SettingsSchema([DynamicallyAccessedMembers(DynamicallyAccessedMemberTypes.PublicProperties)] Type type)
{
    public IReadOnlyList<Setting> Settings { get; } =
    [
        .. from property in type.GetProperties(BindingFlags.Public | BindingFlags.Instance)
           let attribute = property.GetCustomAttribute<SettingAttribute>()
           where attribute is not null
           select new Setting(property, attribute),
    ];

    /// <summary>Finds a key, whatever its letter case and whether written with hyphens or underscores.</summary>
    public Setting? Find(string key) => Settings.FirstOrDefault(
        setting => setting.Key.Equals(key.Trim().Replace('-', '_'), StringComparison.OrdinalIgnoreCase));

    public Dictionary<string, string> ToText(object options) =>
        Settings.ToDictionary(setting => setting.Key, setting => setting.TextIn(options));
}

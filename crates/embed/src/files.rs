//! A model's files, in memory.

use std::{
    fs,
    io::{ErrorKind, Write},
    path::Path,
};

use crate::Error;

/// That of the default model, by which a copy of it is known.
const DEFAULT_CHECKSUM: &str = "d89d07a7c3f77764";
const NETWORK: [&str; 2] = ["onnx/model.onnx", "model.onnx"];
const TOKENIZER: &str = "tokenizer.json";
/// The files that may say where a text is cut, the surest first, and their keys.
const LIMITS: [(&str, &str); 2] =
    [("sentence_bert_config.json", "max_seq_length"), ("tokenizer_config.json", "model_max_length")];

/// Gives a file by its name, or `None` if there is no such file.
pub(crate) type Get<'a> = &'a mut dyn FnMut(&'static str) -> Result<Option<Vec<u8>>, Error>;

pub(crate) struct Files {
    pub network: Vec<u8>,
    pub tokenizer: Vec<u8>,
    pub checksum: String,
    /// The tokens at which a text is cut.
    pub limit: usize,
}

impl Files {
    pub fn collect(name: &str, get: Get<'_>) -> Result<Self, Error> {
        let missing = |file| Error::Missing { name: name.into(), file };
        let tokenizer = get(TOKENIZER)?.ok_or_else(|| missing(TOKENIZER))?;
        let network =
            NETWORK.into_iter().find_map(|file| get(file).transpose()).ok_or_else(|| missing(NETWORK[0]))??;
        let checksum = format!("{:08x}{:08x}", crc32fast::hash(&network), crc32fast::hash(&tokenizer));
        // The default export lacks the file in which the original says this.
        let mut limit = (checksum == DEFAULT_CHECKSUM).then_some(256);
        for (file, key) in LIMITS {
            if limit.is_none() {
                let config = get(file)?.and_then(|bytes| serde_json::from_slice::<serde_json::Value>(&bytes).ok());
                limit = config.and_then(|config| config[key].as_u64()).filter(|limit| (8..=1 << 17).contains(limit));
            }
        }
        Ok(Self { network, tokenizer, checksum, limit: limit.unwrap_or(512) as usize })
    }

    pub fn read(name: &str, folder: &Path) -> Result<Self, Error> {
        Self::collect(name, &mut |file| match fs::read(folder.join(file)) {
            Err(error) if error.kind() == ErrorKind::NotFound => Ok(None),
            read => read.map(Some).map_err(Error::io(folder.join(file))),
        })
    }

    pub fn is_default(&self) -> bool {
        self.checksum == DEFAULT_CHECKSUM
    }

    /// Makes `folder` appear whole, or not at all.
    pub fn save(&self, folder: &Path) -> Result<(), Error> {
        let parent = folder.parent().unwrap_or(folder);
        let draft =
            fs::create_dir_all(parent).and_then(|()| tempfile::tempdir_in(parent)).map_err(Error::io(parent))?;
        let limit = format!("{{\"{}\": {}}}\n", LIMITS[0].1, self.limit);
        for (name, bytes) in
            [(NETWORK[1], &self.network[..]), (TOKENIZER, &self.tokenizer), (LIMITS[0].0, limit.as_bytes())]
        {
            let write = |mut file: fs::File| file.write_all(bytes).and_then(|()| file.sync_all());
            fs::File::create(draft.path().join(name)).and_then(write).map_err(Error::io(folder.join(name)))?;
        }
        // Another process may have been quicker.
        fs::rename(draft.path(), folder)
            .or_else(|error| if folder.is_dir() { Ok(()) } else { Err(Error::io(folder)(error)) })
    }
}

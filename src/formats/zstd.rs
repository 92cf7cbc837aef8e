//! All frames of a zstd stream, each checked against its checksum. The decoder reads only one, and checks none.

use std::io::{self, BufRead, Read};

use ruzstd::decoding::{
    BlockDecodingStrategy, FrameDecoder,
    errors::{FrameDecoderError, ReadFrameHeaderError},
};

pub(super) struct Frames<R> {
    stream: R,
    decoder: FrameDecoder,
    is_in_frame: bool,
}

impl<R: BufRead> Frames<R> {
    pub fn new(stream: R) -> Self {
        Self { stream, decoder: FrameDecoder::new(), is_in_frame: false }
    }

    fn start_frame(&mut self) -> io::Result<()> {
        match self.decoder.reset(&mut self.stream) {
            Err(FrameDecoderError::ReadFrameHeaderError(ReadFrameHeaderError::SkipFrame { length, .. })) => {
                if io::copy(&mut (&mut self.stream).take(length.into()), &mut io::sink())? < length.into() {
                    return Err(io::ErrorKind::UnexpectedEof.into());
                }
            }
            outcome => self.is_in_frame = outcome.map(|()| true).map_err(|error| self.explain(error))?,
        }
        Ok(())
    }

    fn explain(&mut self, error: FrameDecoderError) -> io::Error {
        let has_ended: bool = self.stream.fill_buf().is_ok_and(<[u8]>::is_empty);
        if has_ended { io::ErrorKind::UnexpectedEof.into() } else { io::Error::other(error) }
    }
}

impl<R: BufRead> Read for Frames<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        loop {
            if !self.is_in_frame {
                if self.stream.fill_buf()?.is_empty() {
                    return Ok(0);
                }
                self.start_frame()?;
            } else if self.decoder.can_collect() > 0 {
                return self.decoder.read(buffer);
            } else if !self.decoder.is_finished() {
                let outcome = self.decoder.decode_blocks(&mut self.stream, BlockDecodingStrategy::UptoBlocks(1));
                outcome.map_err(|error| self.explain(error))?;
            } else if self
                .decoder
                .get_checksum_from_data()
                .is_some_and(|sum| Some(sum) != self.decoder.get_calculated_checksum())
            {
                return Err(io::Error::other("the checksum is wrong"));
            } else {
                self.is_in_frame = false;
            }
        }
    }
}
